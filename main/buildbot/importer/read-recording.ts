import { basename, dirname, relative, resolve } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { decode, type Failure, isObject, recorderAnswer, type PythonObject } from './recording.ts';

/** Gives the `BuildmasterConfig` in what the recorder printed for this file. */
export function readRecording(recording: string, file: string): PythonObject {
  const nameOf = (path: string): string => relative(dirname(file), resolve(dirname(file), path));
  const answer = recorderAnswer.safeParse(parseJson(recording)).data;
  if (!answer) throw new UserError('failed', `Python ended before ${basename(file)} had run to its end.`);
  if ('error' in answer) {
    const [where, line] = answer.at;
    const what = withoutPasswords(`${answer.error}: ${answer.message}`).slice(0, 500);
    throw new UserError('invalid', `${nameOf(where)}:${line}  ${what}\n${remedyFor(answer)}`);
  }
  const config = decode(answer, nameOf);
  if (isObject(config, 'dict')) return config;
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

function remedyFor({ error, python }: Failure): string {
  if (/^(Import|ModuleNotFound)Error$/.test(error))
    return 'Put that module beside the file or on PYTHONPATH, or choose the Python that runs your Buildbot.';
  if (error === 'MemoryError') return 'The file may use 2 GiB of memory.';
  if (!/^(Syntax|Tab|Type|Attribute|Name)Error$/.test(error)) return 'Correct that line, and import again.';
  return `Correct that line. If the file was written for Python ${python === 2 ? 3 : 2}, choose such an interpreter instead.`;
}
