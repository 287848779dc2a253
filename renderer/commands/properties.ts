type Parsed = { properties: Record<string, string> } | { error: string };

/** Reads one `name=value` from each line that is not blank. `parameters` are the names that have fields of their own. */
export function parseProperties(text: string, parameters: readonly string[] = []): Parsed {
  const entries: [string, string][] = [];
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    if (!line.trim()) continue;
    const equals = line.indexOf('=');
    const name = line.slice(0, Math.max(equals, 0)).trim();
    if (!name) return { error: `Line ${index + 1} of the properties is not of the form name=value.` };
    if (parameters.includes(name))
      return {
        error: `"${name}" has a field of its own above. Set it there, and remove line ${index + 1} of the properties.`,
      };
    if (entries.some(([earlier]) => earlier === name))
      return { error: `Line ${index + 1} of the properties sets "${name}" again. Remove one of the two.` };
    entries.push([name, line.slice(equals + 1).trim()]);
  }
  return { properties: Object.fromEntries(entries) };
}
