// The edits to the text of farm.yaml, as background tasks, since each parses it several times.
import { BackgroundTask } from '../../concurrency/background-task.ts';
import type { Section } from '../../model/views/shape.ts';
import { contentOf } from '../yaml/source-cache.ts';
import { isSmallYaml } from '../yaml/yaml-tasks.ts';
import { applyEdit } from './apply-edit.ts';
import { addEntry, removeEntry, setOption } from './edit.ts';
import { nameRepository } from './name-repository.ts';
import { type Names, outlineOf } from './outline.ts';
import { addToWorkerLists } from './worker-lists.ts';

/** The most times that one task parses the text, which a rename does. */
const PARSES = 4;

const isSmall = (text: string, ...values: unknown[]): boolean =>
  isSmallYaml(text, PARSES) && isSmallYaml(JSON.stringify(values), PARSES);

export const outlineTask = new BackgroundTask(
  'outline',
  (text: string, sections: Section[], names: Names) => {
    const { value, syntaxErrors } = contentOf(text);
    return syntaxErrors.length > 0 ? { syntaxErrors } : { outline: outlineOf(value, sections, names) };
  },
  (text, _sections, { builders }) => isSmall(text, builders),
);
export const applyEditTask = new BackgroundTask('applyEdit', applyEdit, (text, edit) => {
  // A rename names every builder of every matrix, and a few lines can stand for thousands.
  const expandsMatrices = edit.replaces && edit.replaces.name !== edit.name && text.includes('matrix');
  return !expandsMatrices && isSmall(text, edit);
});
export const nameRepositoryTask = new BackgroundTask('nameRepository', nameRepository, (text) =>
  isSmall(text),
);
export const addEntryTask = new BackgroundTask('addEntry', addEntry, isSmall);
export const removeEntryTask = new BackgroundTask('removeEntry', removeEntry, isSmall);
export const addToWorkerListsTask = new BackgroundTask('addToWorkerLists', addToWorkerLists, isSmall);
export const setOptionTask = new BackgroundTask('setOption', setOption, isSmall);
