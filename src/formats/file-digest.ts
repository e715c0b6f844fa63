import { createHash } from 'node:crypto'
import { open } from 'node:fs/promises'

const PIECES = 64
const PIECE_BYTES = 1024

/**
 * A hash of pieces from all over a recording, which tells two of one name and size apart however large they are.
 * Nothing, if it cannot be read.
 */
export async function recordingDigest(path: string): Promise<string | undefined> {
  const file = await open(path.replace(/\.sigmf-meta$/, '.sigmf-data')).catch(() => undefined)
  if (!file) return undefined
  try {
    const { size } = await file.stat()
    const [hash, piece] = [createHash('sha256'), new Uint8Array(PIECE_BYTES)]
    for (let index = 0; index < PIECES; index++) {
      const { bytesRead } = await file.read(piece, 0, PIECE_BYTES, Math.floor((index * size) / PIECES))
      hash.update(piece.subarray(0, bytesRead))
    }
    return hash.digest('hex').slice(0, 16)
  } finally {
    await file.close()
  }
}
