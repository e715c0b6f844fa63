#!/bin/bash
# Runs a FarEcho study as a Slurm job array, one shard for each task:
#
#   sbatch --array=1-16 --cpus-per-task=8 study.sbatch STUDY.json FOLDER
#   farecho merge FOLDER/shard-*.json --out result.json
#
# A task that is cancelled, preempted or out of time keeps its trials. Submit the same line again to finish, or
# only some tasks with the number of shards: sbatch --array=3,7 study.sbatch STUDY.json FOLDER 16
# Flags at the end go to farecho study, such as --receiver 'mine=python3 mine.py'.
# Set FARECHO to the command's path if it is not on the nodes' PATH.
#
#SBATCH --job-name=farecho
#SBATCH --output=farecho-%A-%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
set -euo pipefail

count=
usage='usage: sbatch --array=1-N study.sbatch STUDY.json FOLDER [N] [FLAGS...]'
study=${1:?$usage}
folder=${2:?$usage}
index=${SLURM_ARRAY_TASK_ID:?$usage}
shift 2
if [[ $# -gt 0 && $1 != -* ]]; then
  count=$1
  shift
fi
count=${count:-$SLURM_ARRAY_TASK_COUNT}

mkdir -p -- "$folder"
exec "${FARECHO:-farecho}" study "$study" --shard "$index/$count" --workers "${SLURM_CPUS_PER_TASK:-1}" \
  --out "$folder/shard-$index.json" --resume "$@"
