import { FileDigit } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DraftFile } from '../../main/model/views/starting/try.ts';
import { Hunks } from '../diff/hunks.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Line } from '../ui/text.tsx';

export function Diff({ file }: { file: DraftFile }): ReactNode {
  const { path, added, removed, diff } = file;
  return (
    <div className="flex min-w-0 flex-1 flex-col">
      <div className="flex h-9 shrink-0 items-center gap-3 border-b px-4 text-sm">
        <Line text={path} className="flex-1 font-medium" />
        {added !== null && (
          <span className="text-muted tabular-nums">{`${added} added, ${removed ?? 0} removed`}</span>
        )}
      </div>
      {diff ? (
        <div
          role="region"
          aria-label={`Changes to ${path}`}
          tabIndex={0}
          className="flex-1 overflow-auto py-1"
        >
          <Hunks diff={diff} />
        </div>
      ) : (
        <Placeholder
          icon={FileDigit}
          title={added === null ? 'A binary file' : diff === null ? 'Too large to show' : 'No lines differ'}
        >
          It is part of the try while it is ticked.
        </Placeholder>
      )}
    </div>
  );
}
