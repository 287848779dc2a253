import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { diffLines } from './diff-lines.ts';

const TONES = { added: 'good', removed: 'bad', kept: undefined, note: undefined };

/** The changes to one file. Its parent does the scrolling. */
export function Hunks({ diff }: { diff: string }): ReactNode {
  return (
    <div className="w-max min-w-full font-mono text-sm">
      {diffLines(diff).map(({ kind, number, text }, index) => (
        <div
          key={index}
          data-tone={TONES[kind]}
          className={clsx('flex pr-4', TONES[kind] && 'bg-tone-soft', kind === 'note' && 'py-1 text-muted')}
        >
          <span className="w-12 shrink-0 pr-3 text-right text-muted select-none">{number}</span>
          <span className="whitespace-pre">{text}</span>
        </div>
      ))}
    </div>
  );
}
