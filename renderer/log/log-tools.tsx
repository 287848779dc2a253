import { Clock, Copy, Link2, TextWrap } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LogView } from '../../main/model/views/builds/log.ts';
import { apiUrl } from '../api/http.ts';
import { formatBytes, plural } from '../format/text.ts';
import { useShortcuts } from '../shortcuts/use-shortcuts.ts';
import { Button, SaveButton } from '../ui/button.tsx';
import { copyLines, copyLink } from './copy.ts';
import type { Lines } from './lines.ts';
import { toggle, usePreferences } from './preferences.ts';
import type { LogParams } from './queries.ts';

interface LogToolsProps {
  params: LogParams;
  log: LogView;
  file: string;
  marked: Lines | undefined;
  link: string;
}

export function LogTools({ params, log, file, marked, link }: LogToolsProps): ReactNode {
  const { times, wrap } = usePreferences();
  const textUrl = apiUrl('GET /builders/:name/builds/:number/steps/:step/logs/:log/text', { params });
  useShortcuts({
    focusLog: () => document.querySelector<HTMLElement>('[role=log]')?.focus(),
    times: () => toggle('times'),
    wrap: () => toggle('wrap'),
  });
  return (
    <div className="ml-auto flex items-center gap-0.5">
      <span className="mr-2 whitespace-nowrap text-muted tabular-nums @max-3xl:hidden">
        {plural(log.rows, 'line')} · {formatBytes(log.bytes)}
      </span>
      <a
        href={textUrl}
        target="_blank"
        rel="noreferrer"
        className="px-1.5 font-medium text-muted hover:text-ink"
      >
        Raw
      </a>
      <Button
        variant="quiet"
        icon={Clock}
        label="Timestamps"
        pressed={times}
        onClick={() => toggle('times')}
      />
      <Button
        variant="quiet"
        icon={TextWrap}
        label="Wrap lines"
        pressed={wrap}
        onClick={() => toggle('wrap')}
      />
      <Button variant="quiet" icon={Link2} label="Copy a link" onClick={() => copyLink(link)} />
      <Button
        variant="quiet"
        icon={Copy}
        label={marked ? 'Copy the marked lines' : 'Copy the log'}
        onClick={() => copyLines(params, marked ?? { first: 1, last: log.rows })}
      />
      <SaveButton href={textUrl} file={file} label="Save the log" />
    </div>
  );
}
