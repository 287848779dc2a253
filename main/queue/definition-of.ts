import type { BuilderDefinition, Farm } from '../model/farm.ts';
import { withGrantedWorkers } from '../model/grant.ts';
import type { Definitions } from '../store/queue/definitions.ts';
import type { Request } from '../store/queue/requests.ts';

/**
 * The definition that came with a request, or else its builder's in `farm.yaml`. Undefined if the builder has been
 * removed.
 */
export function definitionOf(
  { builder, definition }: Request,
  definitions: Definitions,
  farm: Pick<Farm, 'builders' | 'repositories' | 'workers'>,
): BuilderDefinition | undefined {
  return definition === null
    ? farm.builders.get(builder)
    : withGrantedWorkers(definitions.get(definition), farm);
}
