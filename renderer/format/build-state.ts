import type { BuildProgress, BuildState } from '../../main/model/build-state.ts';

export function buildState({ result, stopping }: BuildProgress): BuildState {
  return result ?? (stopping ? 'stopping' : 'running');
}

/** A build's text, which says so first if the build is stopping. */
export function progressText({ text, stopping }: BuildProgress & { readonly text: string }): string {
  return stopping ? ['stopping', text].filter(Boolean).join(': ') : text;
}
