/** What a file's reader passed over, or took for granted. */
import { counted } from '../messages/numbers'
import { distinct, note, warning } from './entry'

export const READERS = {
  'sample-type': warning<{ type: string; isSwapped: boolean; isSigned: boolean; role?: string }>(
    ({ isSwapped, isSigned, type }) =>
      `its values look like noise at full scale, but not as ${type}, ${isSwapped ? `in ${type.endsWith('_be') ? 'big' : 'little'}-endian byte order` : `which is ${isSigned ? 'signed' : 'unsigned'}`}.`,
    ({ role, type }) => (role ? { settings: { [`${role}.type`]: type } } : undefined),
  ),
  'header-as-samples': warning(
    () => 'it begins with a header, which is read as samples because a sample type is stated.',
  ),
  'cut-off': warning<{ bytes: number; declared: number }>(
    ({ bytes, declared }) => `the file is cut off: ${bytes} of ${declared} bytes are there.`,
  ),
  'part-of-a-sample': warning<{ bytes: number; sampleBytes: number }>(
    ({ bytes, sampleBytes }) =>
      `the file is cut off, or has another type: it ends ${bytes} of ${sampleBytes} bytes into a sample.`,
  ),
  'part-of-a-record': warning(() => 'the file is cut off: it ends within a record.'),
  'headless-tail': warning<{ bytes: number }>(
    ({ bytes }) => `the file is cut off: its last ${bytes} bytes have no header, and are left out.`,
  ),
  'undeclared-tail': warning<{ samples: number; bytes: number }>(
    ({ samples, bytes }) =>
      `its XML gives ${samples} samples, and the ${bytes} bytes after them are left out.`,
  ),
  'other-count': warning<{ declared: number; samples: number }>(
    ({ declared, samples }) => `its SAMPLES tag says ${declared}, and it holds ${samples}.`,
  ),
  'unfinished-header': warning(
    () => 'the recorder did not finish its header, so the samples are read to the end of the file.',
  ),
  'stale-header': warning<{ declared: number; bytes: number }>(
    ({ declared, bytes }) =>
      `its header gives ${declared} bytes of samples, and ${bytes} follow; all of them are read.`,
  ),
  'damaged-records': warning<{ count: number; records: number }>(
    ({ count, records }) =>
      `${counted(count, 'record')} of ${records} cannot be read, and ${count === 1 ? 'is' : 'are'} left out.`,
  ),
  retuned: warning(() => 'the receiver was retuned during the recording.'),
  'rate-changed': warning(() => 'the sample rate was changed during the recording.'),
  'unread-tags': warning<{ mebibytes: number }>(
    ({ mebibytes }) =>
      `a header's tags are damaged or past the limit of ${mebibytes} MiB, so any rx_freq among them is not read.`,
  ),
  'items-as-pairs': warning(
    () =>
      'the header calls the stream complex but gives each item one number; they are read as I and Q in turn.',
  ),
  'bad-scaling': warning<{ factor: string }>(
    ({ factor }) => `its ScalingFactor, ${factor}, is no positive number, and is left out.`,
  ),
  'sparse-array': distinct(
    warning<{ name: string }>(({ name }) => `${name} is sparse, and is not read from version 4 files.`),
  ),
  'other-compression': distinct(
    warning<{ name: string; filter: string }>(
      ({ name, filter }) => `${name} is compressed with ${filter}, which cannot be read; save it with gzip.`,
    ),
  ),
  'decimal-commas': warning(
    () => 'each line is read as two whole numbers, though its comma may mark decimals.',
  ),
  'title-with-numbers': warning<{ line: number; row: string }>(
    ({ line, row }) => `line ${line}, ${row}, is not all numbers, and is skipped as a title.`,
  ),
  'numbered-columns': note(() => 'the first line is taken to number the columns, and is skipped.'),
  'index-column': note(() => 'the first column rises evenly, and is skipped as an index.'),
  'channels-in-turn': note(
    () => "its channels are read one after another, as R&S's Python writer stores them.",
  ),
  'rare-packets': note<{ packets: number; kinds: number }>(
    ({ packets, kinds }) =>
      `${counted(packets, 'packet')} of rarer kinds than the first ${kinds} are left out.`,
  ),
  'unchecked-sum': note(
    () => 'the checksum of so large a file is checked only by "farecho inspect --verify".',
  ),
}
