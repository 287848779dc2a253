import console from 'node:console';
import { appendFileSync } from 'node:fs';
import { env } from 'node:process';

const name = env.INPUT_NAME;
if (env.STATE_saver) {
  console.log(`> post: ${name} saved by ${env.STATE_saver}, after ${env.LAST_POST ?? 'nothing'}`);
  appendFileSync(env.GITHUB_ENV, `LAST_POST=${name}\n`);
} else {
  console.log(`> main: ${name} ${env.INPUT_TWO_WORDS}`);
  appendFileSync(env.GITHUB_STATE, `saver=${name}\n`);
  appendFileSync(env.GITHUB_OUTPUT, `answer=${name}!\n`);
}
