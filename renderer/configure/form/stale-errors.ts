import type { EditPreview } from '../../../main/model/views/farm/config.ts';
import type { ConfigError } from '../../../main/model/views/farm/farm.ts';
import { childPath, isWithin, toFieldError } from './field-errors.ts';

export interface FormContent {
  readonly name: unknown;
  /** The parts of the form that go into the file, by their paths there. */
  readonly written: Record<string, unknown>;
}

/**
 * Drops what a check of `before` said about the fields that differ `now`. The errors of other fields stay, or the
 * form would jump at every key.
 */
export function withoutStale(preview: EditPreview, before: FormContent, now: FormContent): EditPreview {
  const changed = changedPaths(before.written, now.written, '');
  const isStillTrue = (found: ConfigError): boolean => {
    const error = toFieldError(found);
    return !changed.some((path) => isWithin(error, path) || isWithin({ ...error, path }, error.path));
  };
  const isStillRefused = before.name === now.name && (preview.refusal?.isAboutName || changed.length === 0);
  return {
    ...preview,
    errors: preview.errors.filter(isStillTrue),
    warnings: preview.warnings.filter(isStillTrue),
    refusal: isStillRefused ? preview.refusal : null,
  };
}

function changedPaths(before: unknown, now: unknown, path: string): string[] {
  if (!isCollection(before) || !isCollection(now)) return before === now ? [] : [path];
  return Object.keys({ ...before, ...now }).flatMap((key) =>
    changedPaths(before[key], now[key], Array.isArray(now) ? `${path}[${key}]` : childPath(path, key)),
  );
}

function isCollection(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
