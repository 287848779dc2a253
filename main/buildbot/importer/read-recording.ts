import { basename, dirname, relative, resolve } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import {
  decode,
  type Failure,
  isObject,
  type Origin,
  recorderAnswer,
  type PythonObject,
} from './recording.ts';

const FIND_MODULE =
  'Put that module beside the file or on PYTHONPATH, or choose the Python that runs your Buildbot.';

interface Recording {
  /** The file's `BuildmasterConfig`. */
  readonly config: PythonObject;
  readonly missingModules: { name: string; at: Origin }[];
}

/** Reads what the recorder printed for this file. */
export function readRecording(recording: string, file: string): Recording {
  const nameOf = (path: string): string => relative(dirname(file), resolve(dirname(file), path));
  const answer = recorderAnswer.safeParse(parseJson(recording)).data;
  if (!answer) throw new UserError('failed', `Python ended before ${basename(file)} had run to its end.`);
  const missingModules = answer.missing.map(([name, [where, line]]) => ({
    name,
    at: { file: nameOf(where), line },
  }));
  const missing = missingModules.map(({ name, at }) => `${at.file}:${at.line}  No module named '${name}'`);
  if ('error' in answer) {
    const [where, line] = answer.at;
    const what = withoutPasswords(`${answer.error}: ${answer.message}`).slice(0, 500);
    throw new UserError(
      'invalid',
      [`${nameOf(where)}:${line}  ${what}`, ...missing, remedyFor(answer)].join('\n'),
    );
  }
  const config = decode(answer, nameOf);
  if (isObject(config, 'dict')) return { config, missingModules };
  if (missing.length > 0) throw new UserError('invalid', [...missing, FIND_MODULE].join('\n'));
  throw new UserError(
    'invalid',
    `${basename(file)} defines no dictionary BuildmasterConfig. Is it a master.cfg?`,
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function remedyFor({ error, message, python, missing }: Failure): string {
  if (/^(Import|ModuleNotFound)Error$/.test(error)) return FIND_MODULE;
  // Python 3 has a module of that name, which it takes if the user's own is missing.
  if (message.startsWith("module 'secrets' has no")) return 'Put your own secrets.py beside the file.';
  if (/^(FileNotFound|IO)Error$/.test(error)) return 'Import it where Buildbot runs, or copy that file here.';
  if (missing.length > 0) return `A missing module may be the cause. ${FIND_MODULE}`;
  if (error === 'MemoryError') return 'The file may use 2 GiB of memory.';
  if (!/^(Syntax|Tab|Type|Attribute|Name)Error$/.test(error)) return 'Correct that line, and import again.';
  return `Correct that line. If the file was written for Python ${python === 2 ? 3 : 2}, choose such an interpreter instead.`;
}
