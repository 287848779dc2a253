import type { ReactNode } from 'react';
import { Badge } from '../ui/badge.tsx';

export function Labels({ labels }: { labels: readonly string[] }): ReactNode {
  return (
    <ul aria-label="Labels" className="flex flex-wrap gap-1 overflow-hidden">
      {labels.map((label) => (
        <li key={label} className="flex">
          <Badge>{label}</Badge>
        </li>
      ))}
    </ul>
  );
}
