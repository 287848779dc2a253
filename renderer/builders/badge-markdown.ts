import { namedPath, withQuery } from '../api/paths.ts';

export function badgePath(builder: string, branch: string): string {
  return withQuery(`/last_build/${encodeURIComponent(builder)}/status.svg`, { branch });
}

/** Markdown for a badge that links to its builder. `url` is the master's URL. */
export function badgeMarkdown(url: string, builder: string, branch: string): string {
  const text = builder.replaceAll('_', '\\_');
  return `[![${text}](${url}${badgePath(builder, branch)})](${url}${namedPath('builders', builder)})`;
}
