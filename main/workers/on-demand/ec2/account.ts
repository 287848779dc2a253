import { readFile } from 'node:fs/promises';
import type { EC2Client, EC2ClientConfig } from '@aws-sdk/client-ec2';
import { messageOf } from '../../../errors/user-error.ts';
import { resolvePath } from '../../../files/user-path.ts';
import { SystemHttpsAgent } from '../../../network/https-agent.ts';
import type { ProviderContext } from '../../../sdk/on-demand.ts';
import type { Ec2Options } from './options.ts';
import type * as Sdk from './sdk.ts';

export interface Account {
  readonly sdk: typeof Sdk;
  readonly client: EC2Client;
  /** The second argument of each `send`. */
  readonly call: { abortSignal: AbortSignal };
}

/** Lends a client for some calls. The SDK is large, so it is loaded here and no sooner. */
export async function withAccount<Value>(
  options: Ec2Options,
  context: ProviderContext,
  work: (account: Account) => Promise<Value>,
): Promise<Value> {
  const sdk = await import('./sdk.ts');
  const { region, profile, endpoint } = options;
  const client = new sdk.EC2Client({
    region,
    profile,
    endpoint,
    requestHandler: { httpsAgent: new SystemHttpsAgent(context.signal) },
    credentials: await keysOf(options, context),
  });
  try {
    return await work({ sdk, client, call: { abortSignal: context.signal } });
  } catch (error) {
    throw explained(error);
  } finally {
    client.destroy();
  }
}

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && error.name === code;
}

async function keysOf(
  options: Ec2Options,
  context: ProviderContext,
): Promise<EC2ClientConfig['credentials']> {
  const { identifier, secretIdentifier, awsIdFilePath: file } = options;
  if (identifier !== undefined && secretIdentifier !== undefined)
    return {
      accessKeyId: await context.reveal(identifier),
      secretAccessKey: await context.reveal(secretIdentifier),
    };
  if (file === undefined) return undefined;
  const [accessKeyId, secretAccessKey] = (await readFile(resolvePath(context.home, file), 'utf8'))
    .trim()
    .split(/\s+/);
  if (accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey };
  throw new Error(`${file} must hold the access key's id on its first line, and the secret on its second.`);
}

function explained(error: unknown): unknown {
  const saying = (text: string): Error => new Error(text, { cause: error });
  if (hasCode(error, 'CredentialsProviderError'))
    return saying(
      `There are no AWS keys (${messageOf(error)}). Set "identifier" and "secretIdentifier", or "profile".`,
    );
  if (messageOf(error) === 'Region is missing') return saying('There is no AWS region. Set "region".');
  return error instanceof Error && '$fault' in error
    ? saying(`EC2 answered ${error.name}: ${error.message}`)
    : error;
}
