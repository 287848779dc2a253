/** The part of JSON Schema that the API's document uses. */
interface Schema {
  $ref?: string;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  enum?: unknown[];
  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
}

interface Payload {
  content?: Record<string, { schema?: Schema }>;
}

interface Operation {
  parameters?: { name: string; in: string; schema: Schema }[];
  requestBody?: Payload;
  responses: Record<string, Payload>;
}

export interface OpenApiDocument {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

/**
 * For each route and each named schema: its parameters, fields and enum values. `followsReferences` also lists the
 * fields of a named schema wherever it is used, since a release may have had them there with no name.
 */
export function openApiNames(
  { paths, components }: OpenApiDocument,
  followsReferences: boolean,
): [string, string[]][] {
  const nameOf = (reference: string) => reference.replace(/.*\//, '');

  function namesIn(schema: Schema | undefined, at: string, followed: string[] = []): string[] {
    if (!schema) return [];
    if (schema.$ref) {
      const name = nameOf(schema.$ref);
      const follows = followsReferences && !followed.includes(name);
      return [
        `${at}:${name}`,
        ...(follows ? namesIn(components.schemas[name], at, [...followed, name]) : []),
      ];
    }
    const { properties = {}, additionalProperties, items, allOf = [], anyOf = [], oneOf = [] } = schema;
    return [
      at,
      ...(schema.enum ?? []).map((value) => `${at}=${String(value)}`),
      ...Object.entries(properties).flatMap(([key, field]) => namesIn(field, `${at}.${key}`, followed)),
      ...(typeof additionalProperties === 'object' ? namesIn(additionalProperties, `${at}.*`, followed) : []),
      ...namesIn(items, `${at}[]`, followed),
      ...[...allOf, ...anyOf, ...oneOf].flatMap((option) => namesIn(option, at, followed)),
    ];
  }

  const namesOfPayload = ({ content = {} }: Payload, at: string) =>
    Object.values(content).flatMap(({ schema }) => namesIn(schema, at));

  const namesOfOperation = ({ parameters = [], requestBody = {}, responses }: Operation) => [
    ...parameters
      .filter((each) => each.in !== 'path')
      .flatMap(({ name, schema }) => namesIn(schema, `?${name}`)),
    ...namesOfPayload(requestBody, 'body'),
    ...Object.entries(responses).flatMap(([status, answer]) => [status, ...namesOfPayload(answer, status)]),
  ];

  return [
    ...Object.entries(paths).flatMap(([path, operations]) =>
      Object.entries(operations).map(([method, operation]): [string, string[]] => [
        `${method.toUpperCase()} ${path}`,
        namesOfOperation(operation),
      ]),
    ),
    ...Object.entries(components.schemas).map(([name, schema]): [string, string[]] => [
      `schema ${name}`,
      namesIn(schema, ''),
    ]),
  ];
}
