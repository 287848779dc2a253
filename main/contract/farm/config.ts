import { z } from 'zod';
import {
  configCheck,
  configEdit,
  configOutline,
  configText,
  configVersion,
  editPreview,
} from '../../model/views/farm/config.ts';
import type { Section } from '../../model/views/shape.ts';
import { byId } from '../addressing.ts';
import { pageOf } from '../paging.ts';

// A section is recursive and made only for the UI's forms, so the OpenAPI document leaves it open.
const section = z.unknown() as z.ZodType<Section>;
const textAlone = configText.pick({ text: true });

export const configSchemas = {
  'GET /config/schema': { answer: z.unknown() },
  'GET /config/sections': { answer: pageOf(section) },
  'GET /config/text': { answer: configText },
  'POST /config/text': { body: configText, answer: configText },
  'POST /config/check': { body: textAlone, answer: configCheck },
  'GET /config/entries': { answer: configOutline },
  'POST /config/edits': { body: configEdit, answer: configOutline },
  'POST /config/edits/preview': { body: configEdit, answer: editPreview },
  'POST /config/expand': { body: z.strictObject({ factory: z.unknown() }), answer: pageOf(z.unknown()) },
  'GET /config/versions': { answer: pageOf(configVersion) },
  'GET /config/versions/:id': { params: byId, answer: textAlone },
  'POST /config/versions/:id/restore': {
    params: byId,
    body: configText.pick({ version: true }),
    answer: configText,
  },
};
