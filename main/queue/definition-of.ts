import type { BuilderDefinition, Farm } from '../model/farm.ts';
import type { Definitions } from '../store/definitions.ts';
import type { Request } from '../store/requests.ts';

/** The definition that came with a request, or else its builder's in `farm.yaml`, if that still has one. */
export function definitionOf(
  { builder, definition }: Request,
  definitions: Definitions,
  farm: Pick<Farm, 'builders'>,
): BuilderDefinition | undefined {
  return definition === null ? farm.builders.get(builder) : definitions.get(definition);
}
