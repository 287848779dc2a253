import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { DraftFile } from '../../main/model/views/starting/try.ts';
import { plural } from '../format/text.ts';
import { Badge, type Tone } from '../ui/badge.tsx';
import { Tick } from '../ui/form.tsx';
import { Line } from '../ui/text.tsx';

interface FileListProps {
  files: DraftFile[];
  excluded: ReadonlySet<string>;
  shown: DraftFile | undefined;
  onExclude: (paths: ReadonlySet<string>) => void;
  onShow: (path: string) => void;
}

const TONES: Record<DraftFile['status'], Tone> = {
  added: 'good',
  modified: 'neutral',
  deleted: 'bad',
  untracked: 'caution',
};

export function toggled(set: ReadonlySet<string>, item: string): Set<string> {
  return new Set(set.has(item) ? [...set].filter((each) => each !== item) : [...set, item]);
}

export function FileList({ files, excluded, shown, onExclude, onShow }: FileListProps): ReactNode {
  const included = files.filter(({ path }) => !excluded.has(path)).length;
  return (
    <>
      <div className="flex h-9 shrink-0 items-center border-b px-4">
        <Tick
          label={`${included} of ${plural(files.length, 'file')}`}
          checked={included === files.length}
          onChange={({ target }) => onExclude(new Set(target.checked ? [] : files.map(({ path }) => path)))}
        />
      </div>
      <ul aria-label="Files" className="min-h-16 flex-1 overflow-y-auto p-2">
        {files.map((file) => (
          <li
            key={file.path}
            className={clsx(
              'flex h-7 items-center gap-2 rounded-md px-2 [content-visibility:auto]',
              file === shown && 'bg-hover',
            )}
          >
            <input
              type="checkbox"
              aria-label={`Include ${file.path}`}
              className="size-3.5 shrink-0 accent-accent"
              checked={!excluded.has(file.path)}
              onChange={() => onExclude(toggled(excluded, file.path))}
            />
            <button
              type="button"
              aria-current={file === shown}
              className="flex h-full min-w-0 flex-1 cursor-pointer items-center gap-2 text-left"
              onClick={() => onShow(file.path)}
            >
              <Line
                text={file.path}
                className={clsx('flex-1', excluded.has(file.path) && 'text-muted line-through')}
              />
              {file.status !== 'modified' && <Badge tone={TONES[file.status]}>{file.status}</Badge>}
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}
