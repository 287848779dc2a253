import { ExternalLink } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { BASE } from '../api/base.ts';
import { buildPath } from '../api/paths.ts';

/** Opens an uploaded page in the sandbox, in a tab of its own. */
export function ReportLink({
  build,
  path,
  text = path,
}: {
  build: BuildReference;
  path: string;
  text?: string;
}): ReactNode {
  return (
    <a
      href={`${BASE}${buildPath(build)}/reports/${encodeURIComponent(path)}`}
      target="_blank"
      rel="noreferrer"
      title={path}
      className="flex min-w-0 items-center gap-1 text-link hover:underline"
    >
      <span className="truncate">{text}</span>
      <ExternalLink size={12} className="shrink-0" />
    </a>
  );
}
