import { execa } from 'execa';

/** Runs a script under Debian's Python, which sees Debian's packages. The script reads `given`, and sets `answer`. */
export async function python<Answer>(script: string, given: unknown): Promise<Answer> {
  const whole = `import json, sys\ngiven = json.load(sys.stdin)\n${script}\njson.dump(answer, sys.stdout)`;
  const { stdout } = await execa('/usr/bin/python3', ['-c', whole], { input: JSON.stringify(given) });
  return JSON.parse(stdout) as Answer;
}
