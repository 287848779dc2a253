import type { Client } from '../../../client/client.ts';
import type { Body } from '../../../contract/types.ts';
import { messageOf, UserError } from '../../../errors/user-error.ts';
import { type Stage, STAGES } from '../../../model/stages.ts';
import type { AsksFor, HostKey, Progress } from '../../../sdk/transport.ts';
import { sizeInWords } from '../../../text/sizes.ts';
import { plain } from '../../terminal/output.ts';
import { askUnseen, confirm } from '../../terminal/prompts.ts';

export interface Answers {
  hostKey?: string;
  passphraseStdin?: boolean;
  passwordStdin?: boolean;
  installKey?: boolean;
}

const PASSED: Record<Stage, string> = {
  reach: 'Reached the host',
  fingerprint: 'Checked its fingerprint',
  signIn: 'Signed in',
  agent: 'Started the agent',
};

const TRIES_AT_A_TERMINAL = 3;
const USUAL_TRANSFER_BYTES = 50 * 2 ** 20;

/** Follows a worker on its way online, and answers what it asks from the options or else the terminal. */
export async function bringOnline(client: Client, name: string, answers: Answers): Promise<void> {
  const params = { name };
  const isPiped = answers.passphraseStdin === true || answers.passwordStdin === true;
  let tries = isPiped ? 1 : process.stdin.isTTY ? TRIES_AT_A_TERMINAL : 0;
  let passed = 0;
  let shownTenth = '';

  for await (const { type } of client.events()) {
    if (type !== 'reset' && type !== 'worker') continue;
    const { state, stage, error, hostKey, asksFor, host, progress } = await client.get('/workers/:name', {
      params,
    });
    const reached = host ? STAGES.length : STAGES.indexOf(stage ?? 'reach');
    for (const done of STAGES.slice(passed, reached)) console.log(`✓ ${PASSED[done]}`);
    passed = Math.max(passed, reached);
    if (progress && tenthOf(progress) !== shownTenth) {
      shownTenth = tenthOf(progress);
      console.log(`  ${progressInWords(progress)}`);
    }

    if (host) {
      console.log(
        plain(`${name} is online: ${host.os} ${host.arch}, ${host.cpus} CPUs, Node ${host.nodeVersion}.`),
      );
      return;
    }
    if (state === 'standby') {
      console.log(`${name} is on standby. To try it, run: headrace worker start "${name}"`);
      return;
    }
    if (hostKey) {
      await checkHostKey(name, hostKey, answers.hostKey);
      await client.post('/workers/:name/trust', { fingerprint: hostKey.fingerprint }, { params });
    }
    if (state !== 'offline') continue;

    let problem = error;
    while (problem !== null) {
      if (!asksFor || tries-- <= 0) throw signInError(name, problem, asksFor);
      console.log(plain(problem));
      const credential = await askCredential(asksFor, answers);
      const signIn =
        'passphrase' in credential
          ? client.post('/workers/:name/passphrase', credential, { params })
          : client.post('/workers/:name/password', credential, { params });
      problem = await signIn.then(() => null, messageOf);
    }
  }
}

export function progressInWords({ what, done, total }: Progress): string {
  return `${what}: ${sizeInWords(done)}${total === null ? '' : ` of ${sizeInWords(total)}`}`;
}

/** A key that changes at each tenth of a transfer, so that its progress takes few lines. */
function tenthOf({ what, done, total }: Progress): string {
  return `${what} ${Math.floor((10 * done) / (total ?? USUAL_TRANSFER_BYTES))}`;
}

async function checkHostKey(name: string, key: HostKey, expected: string | undefined): Promise<void> {
  console.log(`${key.host} is not a known host. Its ${key.type} key is ${key.fingerprint}.`);
  if (expected !== undefined && expected !== key.fingerprint)
    throw new UserError('failed', `That is not ${expected}, so it is not trusted. Is this the right host?`);
  if (expected === undefined && !(await confirm('Trust it?'))) {
    throw new UserError(
      'failed',
      `The key is not trusted. Once you have checked it, run: headrace worker trust "${name}" --host-key ${key.fingerprint}`,
    );
  }
}

async function askCredential(
  { passphrase, password }: AsksFor,
  answers: Answers,
): Promise<Body<'POST /workers/:name/passphrase' | 'POST /workers/:name/password'>> {
  if (answers.passphraseStdin || (passphrase && !answers.passwordStdin)) {
    const files = passphrase?.files.join(' or ') ?? 'the key';
    const other = password && !answers.passphraseStdin ? ' (or nothing, to use a password)' : '';
    const typed = await askUnseen(plain(`Passphrase of ${files}${other}: `));
    if (typed !== '' || other === '') return { passphrase: typed };
  }
  const typed = await askUnseen(plain(`Password of ${password?.account ?? 'the account'}: `));
  const installKey =
    answers.installKey ??
    (password?.canInstallKey === true && (await confirm('Install a key, so that it never asks again?')));
  return { password: typed, installKey };
}

function signInError(name: string, problem: string, asksFor: AsksFor | null): UserError {
  const advice = asksFor
    ? `To give a ${asksFor.passphrase ? 'passphrase' : 'password'}, run: headrace worker sign-in "${name}"\n`
    : '';
  return new UserError(
    'failed',
    `${plain(problem)}\n${advice}${name} stays in farm.yaml, and the master keeps trying.`,
  );
}
