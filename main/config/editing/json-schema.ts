import type { z } from 'zod';
import type { Field, GroupShape, Section, Shape, TypedShape } from '../../model/views/shape.ts';

type JsonSchema = z.core.JSONSchema.JSONSchema;

const SCALAR: JsonSchema = { anyOf: [{ type: 'string' }, { type: 'number' }, { type: 'boolean' }] };
const WRITTEN_FLAG: JsonSchema = {
  type: 'string',
  pattern: '^([Yy]es|[Nn]o|[Oo]n|[Oo]ff|YES|NO|ON|OFF|true|false)$',
};

/**
 * The JSON Schema for text editors. zod's own conversion describes an option after it is parsed, and so would mark
 * `workers: here` and `timeout: 5m` as errors.
 */
export function jsonSchemaOf(sections: Section[], title = 'farm.yaml'): JsonSchema {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title,
    ...objectOf(sections),
    patternProperties: { '^x-': {} },
  };
}

function schemaOf(shape: Shape): JsonSchema {
  switch (shape.kind) {
    case 'any':
      return {};
    case 'text':
    case 'reference':
    case 'duration':
    case 'size':
      return SCALAR;
    case 'number':
      // Numbers are also written as 007, as a day's name, or as "*".
      return { anyOf: [{ type: 'number', minimum: shape.min, maximum: shape.max }, { type: 'string' }] };
    case 'flag':
      return { anyOf: [{ type: 'boolean' }, WRITTEN_FLAG] };
    case 'choice':
      return { enum: shape.values };
    case 'command':
      return { anyOf: [SCALAR, { type: 'array', items: SCALAR }] };
    case 'list': {
      const items = schemaOf(shape.item);
      return shape.isStrict ? { type: 'array', items } : { anyOf: [{ type: 'array', items }, items] };
    }
    case 'map':
      return { type: 'object', additionalProperties: orEmpty(schemaOf(shape.value)) };
    case 'either':
      return { anyOf: shape.options.map(schemaOf) };
    case 'group':
      return groupOf(shape);
    case 'typed':
      if (shape.shorthand) return { anyOf: [typedOf(shape), SCALAR] };
      return shape.isTypeEnough
        ? { anyOf: [typedOf(shape), { enum: shape.types.map(({ name }) => name) }] }
        : typedOf(shape);
  }
}

function groupOf({ fields, shorthand, rest }: GroupShape): JsonSchema {
  const whole = { ...objectOf(fields), additionalProperties: rest ? schemaOf(rest) : false };
  const alone = fields.find(({ key }) => key === shorthand);
  return alone ? { anyOf: [whole, schemaOf(alone.shape)] } : whole;
}

function typedOf({ types, fallback }: TypedShape): JsonSchema {
  // Neither `enum` nor `allOf` may be empty.
  if (types.length === 0) return { not: {} };
  return {
    type: 'object',
    properties: { type: { enum: types.map(({ name }) => name) } },
    required: fallback ? [] : ['type'],
    allOf: types.map(({ name, help, fields }) => {
      const options = objectOf(fields);
      return {
        if: { properties: { type: { const: name } }, required: name === fallback ? [] : ['type'] },
        then: { ...options, description: help, properties: { type: {}, ...options.properties } },
      };
    }),
  };
}

function objectOf(fields: Field[]): JsonSchema {
  const properties = fields.map(({ key, label, help, isRequired, shape }) => {
    const schema = isRequired ? schemaOf(shape) : orEmpty(schemaOf(shape));
    return [key, { title: label, description: help, ...schema }] as const;
  });
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    required: fields.filter(({ isRequired }) => isRequired).map(({ key }) => key),
    additionalProperties: false,
  };
}

function orEmpty(schema: JsonSchema): JsonSchema {
  return { anyOf: [...(schema.anyOf ?? [schema]), { type: 'null' }] };
}
