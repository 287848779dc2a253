import { isMapping, isSequence } from '@actions/workflow-parser';
import { DefinitionInfo } from '@actions/workflow-parser/templates/schema/definition-info';
import { DefinitionType } from '@actions/workflow-parser/templates/schema/definition-type';
import { MappingDefinition } from '@actions/workflow-parser/templates/schema/mapping-definition';
import { SequenceDefinition } from '@actions/workflow-parser/templates/schema/sequence-definition';
import { StringDefinition } from '@actions/workflow-parser/templates/schema/string-definition';
import type { TemplateToken } from '@actions/workflow-parser/templates/tokens/index';

const KINDS: [DefinitionType, string][] = [
  [DefinitionType.String, 'text'],
  [DefinitionType.Number, 'a number'],
  [DefinitionType.Boolean, 'true or false'],
  [DefinitionType.Sequence, 'a list'],
  [DefinitionType.Mapping, 'a mapping of "name: value" lines'],
];

/** What GitHub's schema allows where each value of a file stands, whatever was found there. */
export function placesIn(root: TemplateToken | undefined): Map<TemplateToken, DefinitionInfo> {
  const places = new Map<TemplateToken, DefinitionInfo>();
  const visit = (token: TemplateToken, place: DefinitionInfo | undefined): void => {
    if (!place) return;
    places.set(token, place);
    if (isMapping(token)) for (const { key, value } of token) visit(value, key.definitionInfo);
    const list = place
      .getDefinitionsOfType(DefinitionType.Sequence)
      .find((each) => each instanceof SequenceDefinition);
    if (list && isSequence(token))
      for (const item of token) visit(item, new DefinitionInfo(place, list.itemType));
  };
  if (root) visit(root, root.definitionInfo);
  return places;
}

/** The keys of each form that a mapping may take. A step, for one, has "run" or "uses". */
export function formsAt(place: DefinitionInfo | undefined): string[][] {
  const forms = (place?.getDefinitionsOfType(DefinitionType.Mapping) ?? []).filter(
    (each) => each instanceof MappingDefinition,
  );
  return forms.map(({ properties }) => Object.keys(properties));
}

/** The words that a value must be one of. Empty if it may be any text, or none. */
export function choicesAt(place: DefinitionInfo): string[] {
  const texts = place.getScalarDefinitions().filter((each) => each instanceof StringDefinition);
  return texts.map(({ constant }) => constant).filter(Boolean);
}

export function kindsAt(place: DefinitionInfo): string {
  // Only the scalars are looked for in a choice within a choice.
  const scalars = place.getScalarDefinitions().map(({ definitionType }) => definitionType);
  const isAllowed = (type: DefinitionType): boolean =>
    scalars.includes(type) || place.getDefinitionsOfType(type).length > 0;
  const kinds = KINDS.filter(([type]) => isAllowed(type)).map(([, words]) => words);
  return new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(kinds) || 'nothing';
}
