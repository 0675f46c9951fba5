// This file knows how mongod is started on each system, and what it means when it does not start.

const RSEQ_TUNABLE = 'glibc.pthread.rseq';

/** Linux 6.19 and 7.0 crash the allocator of mongod 8 after about 30 s (SERVER-121912), unless glibc takes rseq for itself. */
export function mongodEnvironment(
  platform: NodeJS.Platform,
  kernel: string,
  env: NodeJS.ProcessEnv,
): NodeJS.ProcessEnv {
  if (platform !== 'linux' || !/^(6\.19|7\.0)\b/.test(kernel)) return env;
  const others = (env.GLIBC_TUNABLES ?? '')
    .split(':')
    .filter((entry) => entry && !entry.startsWith(`${RSEQ_TUNABLE}=`));
  return { ...env, GLIBC_TUNABLES: [...others, `${RSEQ_TUNABLE}=1`].join(':') };
}

const VISUAL_CPP = 'Install the latest Microsoft Visual C++ Redistributable for x64, which mongod needs.';
const ILLEGAL_INSTRUCTION =
  'It used an instruction that this processor lacks. From 5.0, mongod needs AVX on x64 and ARMv8.2-A on ARM, which virtual machines and emulators may hide.';

// Windows ends a program with an NTSTATUS value, and a shell reports a signal as 128 more than its number.
const windowsCauses: Readonly<Record<number, string>> = {
  0xc0000135: `Windows could not find a DLL. ${VISUAL_CPP}`,
  0xc0000139: `A DLL lacks a function that it calls. ${VISUAL_CPP}`,
  0xc000001d: ILLEGAL_INSTRUCTION,
};
const shellCauses: Readonly<Record<number, string>> = { 132: ILLEGAL_INSTRUCTION };
const ownCauses: Readonly<Record<number, string>> = {
  62: 'Its data was written by a version of mongod that this one cannot follow.',
};

/** Returns the cause that an exit code proves, if any. */
export function explainMongodExit(platform: NodeJS.Platform, code: number | null): string | undefined {
  if (code === null) return undefined;
  // An NTSTATUS value may arrive with a sign.
  return ownCauses[code] ?? (platform === 'win32' ? windowsCauses[code >>> 0] : shellCauses[code]);
}
