import { type Dispatch, type SetStateAction, useLayoutEffect, useState } from 'react';
import { useHistoryEntry } from './entry.ts';

/**
 * State that Back and Forward return to, and that outlasts a change of tab. A link to the screen starts afresh.
 * `name` must be unique on the screen, and a component whose name can change needs it as its key.
 */
export function useKeptState<Value>(
  name: string,
  initial: Value | (() => Value),
): [Value, Dispatch<SetStateAction<Value>>] {
  const { kept } = useHistoryEntry();
  const [value, setValue] = useState(kept.has(name) ? (kept.get(name) as Value) : initial);
  useLayoutEffect(() => void kept.set(name, value), [kept, name, value]);
  return [value, setValue];
}
