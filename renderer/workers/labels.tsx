import type { ReactNode } from 'react';
import { Badge } from '../ui/badge.tsx';

export function Labels({ labels }: { labels: readonly string[] }): ReactNode {
  return (
    <ul aria-label="Labels" className="flex flex-wrap gap-1 overflow-hidden">
      {labels.map((label) => (
        <li key={label} title={label} className="flex min-w-0 *:max-w-full">
          <Badge>
            <span className="truncate">{label}</span>
          </Badge>
        </li>
      ))}
    </ul>
  );
}
