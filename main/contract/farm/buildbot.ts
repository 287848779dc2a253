import { importedFarm, importRequest } from '../../model/views/farm/buildbot.ts';

export const buildbotSchemas = {
  'POST /config/import': { body: importRequest, answer: importedFarm },
};
