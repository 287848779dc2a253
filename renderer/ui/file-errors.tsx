import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { ConfigError } from '../../main/model/views/farm/farm.ts';

interface Props {
  label: string;
  errors: readonly ConfigError[];
  className?: string;
}

/** The errors of `farm.yaml` or of a pipeline, each with its line. */
export function FileErrors({ label, errors, className }: Props): ReactNode {
  return (
    <ul
      aria-label={label}
      data-tone="bad"
      tabIndex={0}
      className={clsx('divide-y overflow-y-auto rounded-md border border-tone-line bg-surface', className)}
    >
      {errors.map((error, index) => (
        <ErrorItem key={index} error={error} />
      ))}
    </ul>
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
