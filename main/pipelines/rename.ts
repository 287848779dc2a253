import { movedName } from '../model/pipeline.ts';
import type { Rename } from '../model/rename.ts';
import type { Store } from '../store/store.ts';
import { movedBuilder } from './farm-builder.ts';

interface History {
  transfer(renames: readonly Rename[], commit: () => void): void;
  retire(kind: string, name: string): void;
}

/** Makes the builders of a pipeline, which are named after their repository, follow when that is renamed. */
export function withPipelineBuilders(
  history: History,
  store: Pick<Store, 'definitions' | 'pipelines'>,
): History {
  return {
    retire: (kind, name) => history.retire(kind, name),
    transfer(renames, commit) {
      const repositories = renames.filter(({ kind }) => kind === 'repository');
      const builders = repositories.flatMap(({ from, to }) =>
        store.pipelines
          .builderNames(from)
          .map((name) => ({ kind: 'builder', from: name, to: movedName(name, to) })),
      );
      history.transfer([...renames, ...builders], () => {
        for (const { from, to } of repositories)
          store.definitions.rewrite(from, (builder) => movedBuilder(builder, to));
        commit();
      });
    },
  };
}
