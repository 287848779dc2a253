// What a master does to the text of farm.yaml. Each of these parses it several times.
import { BackgroundTask } from '../../concurrency/background-task.ts';
import type { Section } from '../../model/views/shape.ts';
import { isSmallYaml } from '../yaml/yaml-tasks.ts';
import { addEntry, parse, removeEntry, setOption } from './edit.ts';
import { type Names, outlineOf } from './outline.ts';
import { pinRepository } from './pin-repository.ts';
import { planEdit } from './plan.ts';

/** Renaming parses most often. */
const PARSES = 4;

const isSmall = (text: string, ...values: unknown[]): boolean =>
  isSmallYaml(text, PARSES) && isSmallYaml(JSON.stringify(values), PARSES);

export const outlineTask = new BackgroundTask(
  'outline',
  (text: string, sections: Section[], names: Names) => {
    const { value, syntaxErrors } = parse(text);
    return syntaxErrors.length > 0 ? { syntaxErrors } : { outline: outlineOf(value, sections, names) };
  },
  (text, _sections, { builders }) => isSmall(text, builders),
);
export const planEditTask = new BackgroundTask('planEdit', planEdit, (text, edit) => isSmall(text, edit));
export const pinRepositoryTask = new BackgroundTask('pinRepository', pinRepository, (text) => isSmall(text));
export const addEntryTask = new BackgroundTask('addEntry', addEntry, isSmall);
export const removeEntryTask = new BackgroundTask('removeEntry', removeEntry, isSmall);
export const setOptionTask = new BackgroundTask('setOption', setOption, isSmall);
