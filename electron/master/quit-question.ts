import type { MessageBoxOptions } from 'electron';
import { buildLabel } from '../../main/model/build-label.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';

const MOST_NAMED = 5;

/** What to ask before the app's own master ends, if anything. The first button quits. */
export function quitQuestion(running: readonly BuildReference[]): MessageBoxOptions | undefined {
  if (running.length === 0) return undefined;
  const names = running.slice(0, MOST_NAMED).map(buildLabel);
  const rest = running.length - names.length;
  return {
    type: 'question',
    title: 'Quit Headrace',
    message: `Quit while ${running.length === 1 ? 'a build is' : `${running.length} builds are`} running?`,
    detail: [
      names.join(', ') + (rest > 0 ? ` and ${rest} more` : ''),
      'Each worker finishes the command that it is running, and the plain steps after it. ' +
        'Everything else waits until Headrace starts again: other steps, queued builds, new commits and reports.',
    ].join('\n\n'),
    buttons: ['Quit', 'Cancel'],
    defaultId: 0,
    cancelId: 1,
  };
}
