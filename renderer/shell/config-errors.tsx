import { CircleX, FileCode, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { ConfigError } from '../../main/model/views/farm.ts';
import { call } from '../api/http.ts';
import { useFarm } from '../api/queries.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { YAML_PATH } from '../configure/paths.ts';
import { plural } from '../format/text.ts';
import { Banner } from '../ui/banner.tsx';
import { Button } from '../ui/button.tsx';
import { useMay } from '../users/me.tsx';

export function ConfigErrors(): ReactNode {
  const farm = useFarm().data;
  const [location, navigate] = useLocation();
  const isAdmin = useMay()('admin');
  // The YAML editor shows the errors in place.
  if (!farm?.configErrors.length || location === YAML_PATH) return null;

  const title = `The configuration has ${plural(farm.configErrors.length, 'error')}.`;
  const detail = farm.configLoadedAt
    ? 'The last good one stays in use.'
    : 'Nothing is built until it is fixed.';
  if (!isAdmin) return <Banner tone="bad" icon={CircleX} title={title} detail={detail} />;

  return (
    <Banner
      tone="bad"
      icon={CircleX}
      title={title}
      detail={detail}
      action={
        <>
          <Button icon={FileCode} onClick={() => navigate(YAML_PATH)}>
            Fix in the editor
          </Button>
          <CommandButton run={() => call('POST /config/reload')} icon={RefreshCw}>
            Reload
          </CommandButton>
        </>
      }
    >
      <ul
        aria-label="Configuration errors"
        tabIndex={0}
        className="mt-2 mb-1 max-h-[28vh] divide-y overflow-y-auto rounded-md border border-tone-line bg-surface"
      >
        {farm.configErrors.map((error, index) => (
          <ErrorItem key={index} error={error} />
        ))}
      </ul>
    </Banner>
  );
}

function ErrorItem({ error }: { error: ConfigError }): ReactNode {
  const { file, line, column, path, message, excerpt } = error;
  const before = excerpt.slice(0, column - 1);
  return (
    <li className="px-3 py-2">
      <p className="break-words">
        <code className="mr-2 text-sm text-muted">
          {file}:{line}:{column}
        </code>
        {path && <span className="font-medium">{path}: </span>}
        {message}
      </p>
      {excerpt && (
        <pre className="mt-1 pb-3 text-sm break-all whitespace-pre-wrap">
          {before}
          {/* Anchored to the character with the error, so that tabs, wide letters and wrapping cannot shift it. */}
          <span aria-hidden className="relative">
            <span className="absolute top-full font-bold text-tone">^</span>
          </span>
          {excerpt.slice(before.length)}
        </pre>
      )}
    </li>
  );
}
