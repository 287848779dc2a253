import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

export function Warning({ children }: { children: string }): ReactNode {
  return (
    <p
      data-tone="caution"
      className="flex gap-2 rounded-lg border border-tone-line bg-tone-soft px-3 py-2 text-sm"
    >
      <TriangleAlert role="img" aria-label="Warning" size={13} className="mt-0.5 shrink-0 text-tone" />
      <span className="min-w-0 break-words">{children}</span>
    </p>
  );
}
