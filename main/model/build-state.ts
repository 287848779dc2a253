import type { Result } from './result.ts';

export type BuildState = Result | 'running' | 'stopping';

/** The fields from which a build's state follows. Every view of a build has them. */
export interface BuildProgress {
  readonly result: Result | null;
  readonly stopping?: boolean;
}

export function buildState({ result, stopping }: BuildProgress): BuildState {
  return result ?? (stopping ? 'stopping' : 'running');
}

/** A build's text, which says so first if the build is stopping. */
export function progressText({ text, stopping }: BuildProgress & { readonly text: string }): string {
  return stopping ? ['stopping', text].filter(Boolean).join(': ') : text;
}
