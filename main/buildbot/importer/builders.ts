import { attempt, Call, Untranslatable } from './call.ts';
import type { Draft } from './draft.ts';
import { type Recipe, recipeFor } from './factories.ts';
import { lockUses } from './locks.ts';
import type { PythonObject, Value } from './recording.ts';
import { environment } from './templates.ts';
import { flag, namesIn, ownProperties, text, texts, object } from './values.ts';

/** Names the builders. Schedulers refer to those names, and trigger steps in turn to the schedulers. */
export function declareBuilders(draft: Draft, objects: PythonObject[]): Call[] {
  return objects.flatMap(
    (source) =>
      attempt(draft, 'builders', source, () => {
        const call = new Call(draft, source, ['name', 'workername', 'workernames', 'builddir']);
        const name = call.need('name', text);
        const workers = ['workername', 'workernames'].flatMap(
          (key) => call.get(key, namesIn('workers')) ?? [],
        );
        if (workers.length === 0)
          throw new Untranslatable(`the builder "${name}" has no worker that was carried over`);
        if (!call.peek('factory')) throw new Untranslatable(`the builder "${name}" has no factory`);
        const newName = draft.add('builders', name, call.entry);
        const [masterFolder, workerFolder] = ['builddir', 'workerbuilddir'].map((key) =>
          call.get(key, folder),
        );
        const builddir = workerFolder ?? masterFolder;
        call.entry.set({
          workers: [...new Set(workers)],
          builddir: builddir === newName ? undefined : builddir,
        });
        return call;
      }) ?? [],
  );
}

export function fillBuilders(builders: Call[], mergesByDefault: boolean | undefined): void {
  const recipes = new Map<PythonObject, Recipe>();
  for (const call of builders) {
    call.entry.set({
      description: call.get('description', text),
      category: call.get(['category', 'tags'], category),
      env: call.get('env', environment),
      properties: ownProperties(call),
      locks: call.get('locks', lockUses),
      mergeRequests: call.get(['mergeRequests', 'collapseRequests'], merging) ?? mergesByDefault,
    });
    const source = call.get('factory', object);
    if (source) {
      const recipe = recipes.get(source) ?? recipeFor(call.draft, source);
      recipes.set(source, recipe);
      const { useProgress, factory, steps } = recipe;
      call.entry.set({ useProgress, factory, steps: steps.length > 0 ? steps : undefined });
    }
    call.finish();
  }
}

export function merging(value: Value): boolean {
  if (typeof value !== 'object') return flag(value);
  throw new Untranslatable(
    'it is a Python function. Write it in a plugin, and name it in each builder\'s "mergeRequests"',
  );
}

function folder(value: Value): string {
  if (!/^([./\\]|\w:)/.test(text(value))) return text(value).replaceAll('%(', '%%(');
  throw new Untranslatable("it must lie inside the worker's baseDir");
}

function category(value: Value, call: Call): string | undefined {
  const [first, ...others] = texts(value, call);
  if (others.length > 0)
    call.say('todo', `A builder has one category, so these tags are not carried over: ${others.join(', ')}.`);
  return first;
}
