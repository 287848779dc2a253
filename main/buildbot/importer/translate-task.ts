import { basename, dirname } from 'node:path';
import { BackgroundTask } from '../../concurrency/background-task.ts';
import type { ImportNote, ImportRequest } from '../../model/views/farm/buildbot.ts';
import type { ConfigError } from '../../model/views/farm/farm.ts';
import { concealPasswords } from './conceal.ts';
import { Printout } from './print.ts';
import { readRecording } from './read-recording.ts';
import { translate } from './translate.ts';

/** A recording of up to this size, about 100 steps, is translated without a worker thread. */
const SMALL_RECORDING = 24 * 1024;
const KINDS: ImportNote['kind'][] = ['error', 'todo', 'note'];

interface Translation {
  readonly text: string;
  readonly notes: ImportNote[];
  readonly secrets: Map<string, string>;
}

/** Gives the farm.yaml for a recording. `errors` are what checking the text of an earlier run found. */
export const translateTask = new BackgroundTask(
  'translate',
  (
    recording: string,
    file: string,
    workers: ImportRequest['workers'],
    errors: ConfigError[],
  ): Translation => {
    const { config, missingModules } = readRecording(recording, file);
    const draft = translate(config, dirname(file), workers);
    for (const { name, at } of missingModules)
      draft.general.say(
        'todo',
        `The module ${name} was not found, so nothing that comes from it is carried over.`,
        at,
      );
    concealPasswords(draft);
    const unchecked = new Printout(draft, basename(file));
    for (const { line, path, message } of errors)
      (unchecked.entryAt(line) ?? draft.general).say('error', `${path}: ${message}`);
    const { text, entries } = errors.length > 0 ? new Printout(draft, basename(file)) : unchecked;
    return { text, notes: listed([...entries].flatMap(({ notes }) => notes)), secrets: draft.secrets.values };
  },
  (recording) => recording.length <= SMALL_RECORDING,
);

/** Drops repeated notes, such as those about a line in a loop. */
function listed(notes: ImportNote[]): ImportNote[] {
  const distinct = new Map(notes.map((note) => [`${note.file}:${note.line}:${note.message}`, note]));
  return [...distinct.values()].sort(
    (a, b) =>
      KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || a.file.localeCompare(b.file) || a.line - b.line,
  );
}
