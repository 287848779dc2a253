import { useSearchParams } from 'wouter';

/** A parameter of the page's URL, as state. An empty value removes it. A change adds nothing to the history. */
export function useParameter(name: string): [value: string, set: (value: string) => void] {
  const [search, setSearch] = useSearchParams();
  function set(value: string): void {
    const next = new URLSearchParams(search);
    if (value) next.set(name, value);
    else next.delete(name);
    setSearch(next, { replace: true });
  }
  return [search.get(name) ?? '', set];
}
