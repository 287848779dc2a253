/** Something of which there is only so much. Holdings store it as JSON. */
export type Resource =
  /** `worker` is null for a master lock. */
  | { readonly kind: 'lock'; readonly name: string; readonly worker: string | null }
  /** One of a worker's `maxBuilds`. */
  | { readonly kind: 'slot'; readonly worker: string }
  /** The slot of a build that waits for its children, which one of them may use meanwhile. */
  | { readonly kind: 'loan'; readonly worker: string; readonly lender: number }
  /** A builder's folder on a worker, which fits one build. */
  | { readonly kind: 'folder'; readonly worker: string; readonly builddir: string };

/** How much of a resource a build or a step asks for, or holds. */
export interface ResourceShare {
  readonly resource: Resource;
  readonly mode: 'counting' | 'exclusive';
  readonly count: number;
}

/** Two branches may call a builder `Test` and `test`, whose folders are one on a disk that ignores case. */
export function folderKey(builddir: string): string {
  return builddir.toLowerCase();
}

export function keyOf(resource: Resource): string {
  switch (resource.kind) {
    case 'lock':
      return `lock/${resource.worker ?? ''}/${resource.name}`;
    case 'slot':
      return `slot/${resource.worker}`;
    case 'loan':
      return `loan/${resource.lender}`;
    case 'folder':
      return `folder/${resource.worker}/${folderKey(resource.builddir)}`;
  }
}
