type NeedsOf = (name: string) => readonly string[];

/** The names and everything that they need. Each name comes after its needs, and otherwise in the order given. */
export function inDependencyOrder(names: Iterable<string>, needsOf: NeedsOf): string[] {
  return walk(names, needsOf).order;
}

/** Each cycle is a chain of names that ends with its first name. No two cycles share a name. */
export function cyclesAmong(names: Iterable<string>, needsOf: NeedsOf): string[][] {
  return walk(names, needsOf).cycles;
}

/** Depth first, with a stack of its own, since a chain may be longer than the call stack. */
function walk(names: Iterable<string>, needsOf: NeedsOf): { order: string[]; cycles: string[][] } {
  const done = new Set<string>();
  const cycles: string[][] = [];
  const path: { name: string; needs: Iterator<string> }[] = [];
  const depths = new Map<string, number>();
  // How much of the path belongs to, or leads to, a cycle that is already listed.
  let reported = 0;

  const visit = (name: string): void => {
    const depth = depths.get(name);
    if (depth === undefined && !done.has(name)) {
      depths.set(name, path.length);
      path.push({ name, needs: needsOf(name).values() });
    } else if (depth !== undefined && depth >= reported) {
      cycles.push([...path.slice(depth).map((each) => each.name), name]);
      reported = path.length;
    }
  };

  for (const name of names) {
    visit(name);
    for (let last = path.at(-1); last; last = path.at(-1)) {
      const need = last.needs.next();
      if (!need.done) {
        visit(need.value);
        continue;
      }
      path.pop();
      depths.delete(last.name);
      done.add(last.name);
      reported = Math.min(reported, path.length);
    }
  }
  return { order: [...done], cycles };
}
