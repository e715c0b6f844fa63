#!/bin/bash
# Analyses a long recording as a Slurm job array, one run of its frames for each task:
#
#   sbatch --array=1-16 --cpus-per-task=8 analyze.sbatch FOLDER RX --tx TX --scenario RADIO.json --frames all
#   farecho merge FOLDER/shard-*.json --out result.json
#
# All that follows FOLDER goes to farecho analyze. A shard's file appears only when it is whole, and a task whose
# file the same line has made does nothing, so submit it again to finish. To submit only some tasks, give the number
# of shards: SHARDS=16 sbatch --array=3,7 analyze.sbatch ...
# Set FARECHO to the command's path if it is not on the nodes' PATH.
#
#SBATCH --job-name=farecho
#SBATCH --output=farecho-%A-%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
set -euo pipefail

usage='usage: sbatch --array=1-N analyze.sbatch FOLDER RX [FLAGS...]'
folder=${1:?$usage}
: "${2:?$usage}"
shift
index=${SLURM_ARRAY_TASK_ID:?$usage}
count=${SHARDS:-$SLURM_ARRAY_TASK_COUNT}
shard=$folder/shard-$index.json

# What makes the shard: the words, and when each file among them last changed.
origin=$(
  printf '%s\n' "$PWD" "$count" "$@"
  for word; do [[ ! -f $word ]] || date -u -r "$word" +%s; done
)
[[ -s $shard && -f $shard.origin && $(<"$shard.origin") == "$origin" ]] && exit 0
mkdir -p -- "$folder"
rm -f -- "$shard"
printf '%s\n' "$origin" >"$shard.origin"
exec "${FARECHO:-farecho}" analyze "$@" --shard "$index/$count" --workers "${SLURM_CPUS_PER_TASK:-1}" --out "$shard"
