import { type Call, withWorkerSpelling, Untranslatable } from './call.ts';
import { Entry, given } from './draft.ts';
import { isObject, type Value } from './recording.ts';
import { listOf, mappingOf, number, text, object, unexpected } from './values.ts';

/** A `locks` argument. Buildbot has no list of locks, so each is defined where it is first used. */
export const lockUses = listOf((value, call): unknown => {
  if (!isObject(value, 'access', 'LockAccess')) return define(value, call);
  const access = call.inner(value, ['lock', 'mode', 'count']);
  const lock = access.need('lock', define);
  const mode = access.need('mode', text);
  const count = access.get('count', number) ?? 1;
  access.finish();
  if (mode !== 'counting') return { lock, mode };
  return count === 1 ? lock : { lock, count };
});

function define(value: Value, user: Call): string {
  const source = object(value);
  if (!['MasterLock', 'WorkerLock'].includes(withWorkerSpelling(source.kind)))
    throw unexpected(value, 'a lock');
  const { draft } = user;
  const entry = new Entry(source);
  const call = user.inner(source, ['name', 'maxCount', 'maxCountForWorker'], entry);
  const name = call.need('name', text);
  const scope = call.kind === 'MasterLock' ? 'master' : 'worker';
  const known = draft.nameOf('locks', name);
  if (known !== undefined) {
    if (draft.entries('locks').get(known)?.fields.scope === scope) return known;
    throw new Untranslatable(`a master lock and a worker lock are both called "${name}"`);
  }

  const maxCount = call.get('maxCount', number);
  const limits = Object.entries(call.get('maxCountForWorker', mappingOf(number)) ?? {}).flatMap(
    ([original, limit]) => {
      const worker = draft.nameOf('workers', original);
      if (worker === undefined)
        call.say('note', `The limit for "${original}" is left out, since there is no such worker.`);
      return worker === undefined ? [] : [[worker, limit] as const];
    },
  );
  entry.set({
    scope,
    maxCount,
    maxCountForWorker: given(Object.fromEntries(limits)),
  });
  call.finish();
  return draft.add('locks', name, entry);
}
