import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { HttpBindings } from '@hono/node-server';
import type { Context, MiddlewareHandler } from 'hono';
import { UserError } from '../../errors/user-error.ts';
import { TOKEN_PREFIX } from '../../model/caller.ts';
import type { Web } from '../../model/farm.ts';
import type { Role } from '../../model/roles.ts';
import type { NewAuditEntry } from '../../store/users/audit.ts';
import type { Identities, Identity } from '../../users/identities.ts';
import { requestFactsOf, type Arrival, arrivalOf } from '../http/arrival.ts';
import { problem } from '../http/problem.ts';
import { requireRole, Unidentified } from './permission.ts';

declare module 'hono' {
  interface ContextVariableMap {
    arrival: Arrival;
    /** What a route has done, for the audit log. */
    auditEntry: Pick<NewAuditEntry, 'action' | 'subject'> | undefined;
  }
}

interface AccessDeps {
  readonly identities: Pick<Identities, 'nameInAudit' | 'ofAnonymous' | 'ofPassword' | 'ofToken'>;
  sessionOf(context: Context): Identity | undefined;
  web(): Web;
  record(entry: NewAuditEntry): Promise<void>;
}

const READING = ['GET', 'HEAD'];
const MAX_NAME_LENGTH = 100;

/** Decides who may call the master, and records what they do. */
export class Access {
  /** Responses that are still being sent, such as event streams. They are ended if their caller loses access. */
  private readonly open = new Map<HttpBindings['outgoing'], Identity>();

  constructor(private readonly deps: AccessDeps) {}

  /**
   * Guards against DNS rebinding: a page that points its own domain at this machine still sends that domain as the
   * host.
   */
  readonly checkHost: MiddlewareHandler = async (context, next) => {
    const web = this.deps.web();
    context.set('arrival', arrivalOf(requestFactsOf(context), web));
    const host = new URL(context.req.url).hostname.replace(/^\[|\]$/g, '');
    const names = [
      'localhost',
      hostname(),
      web.listen?.host,
      web.publicUrl && new URL(web.publicUrl).hostname,
    ];
    if (isIP(host) || names.some((name) => name?.toLowerCase() === host)) return next();
    return problem(403, `This master does not answer to the name ${host}. Set web.publicUrl in farm.yaml.`);
  };

  readonly checkSite: MiddlewareHandler = (context, next) => {
    this.rejectCrossSite(context);
    return next();
  };

  /** Identifies a caller of the API, and records what they did. Each endpoint checks the role. */
  readonly checkCaller: MiddlewareHandler = async (context, next) => {
    this.rejectCrossSite(context);
    const caller = await this.identify(context);
    if (!caller) {
      throw new Unidentified(
        context.req.header('authorization') === undefined
          ? 'Sign in, or send a token as "Authorization: Bearer TOKEN". The owner\'s is in master.json.'
          : "The token or the password is wrong, or has been revoked. The owner's token is in master.json.",
      );
    }
    this.admit(context, caller);
    await next();
    const entry = context.get('auditEntry');
    if (!entry) return;
    const who = this.deps.identities.nameInAudit(caller);
    await this.deps.record({ ...entry, who, address: context.get('arrival').address });
  };

  /**
   * Guards a route outside the API, whose handler finds the caller in `context.get('caller')`. It also accepts a token
   * as `?token=`, which gives only the "view" role. Other sites may link to the route and embed it.
   */
  require(role: Role): MiddlewareHandler {
    return async (context, next) => {
      if (!READING.includes(context.req.method)) this.rejectCrossSite(context);
      const inQuery = context.req.query('token');
      const caller =
        inQuery === undefined ? await this.identify(context) : this.deps.identities.ofToken(inQuery);
      if (!caller)
        throw new Unidentified(
          'Give a user and a password or token by HTTP Basic, or a token as ?token=.',
          'Basic',
        );
      this.admit(context, inQuery === undefined ? caller : { ...caller, role: 'view' });
      requireRole(context, role, 'Basic');
      await next();
    };
  }

  /** Ends the open answers of callers who have lost their access. */
  review(): void {
    for (const [response, caller] of this.open) if (!caller.isCurrent()) response.destroy();
  }

  private async identify(context: Context): Promise<Identity | undefined> {
    const { identities } = this.deps;
    const header = context.req.header('authorization');
    if (header === undefined) return this.deps.sessionOf(context) ?? identities.ofAnonymous();
    const [, scheme = '', credential = ''] = /^(\w+) +(.+)$/.exec(header) ?? [];
    if (scheme.toLowerCase() === 'bearer') return identities.ofToken(credential);
    if (scheme.toLowerCase() !== 'basic') return undefined;

    const [, name = '', secret = ''] =
      /^([^:]*):(.*)$/s.exec(Buffer.from(credential, 'base64').toString()) ?? [];
    const holder = identities.ofToken(secret || name);
    // A feed reader that keeps sending a revoked token must not lock its user out.
    if (holder || secret === '' || secret.startsWith(TOKEN_PREFIX)) return holder;
    return identities.ofPassword(name.slice(0, MAX_NAME_LENGTH), secret, context.get('arrival').address);
  }

  private admit(context: Context, caller: Identity): void {
    context.set('caller', caller);
    const { outgoing } = context.env as HttpBindings;
    if (!READING.includes(context.req.method) || outgoing.closed) return;
    this.open.set(outgoing, caller);
    outgoing.once('close', () => this.open.delete(outgoing));
  }

  private rejectCrossSite({ req }: Context): void {
    const { publicUrl } = this.deps.web();
    const origin = req.header('origin');
    const own = [new URL(req.url).origin, publicUrl && new URL(publicUrl).origin];
    const site = req.header('sec-fetch-site') ?? 'none';
    if ((origin === undefined || own.includes(origin)) && ['same-origin', 'none'].includes(site)) return;
    throw new UserError(
      'forbidden',
      'Pages of other sites may not call this API. Behind a proxy, set web.publicUrl in farm.yaml.',
    );
  }
}
