import { InputError } from '../errors';
import { messageOf, quote, suggest } from '../messages';
import type { ModuleClass } from './module';
import { plays, ROLE_METHODS, roleOf, type Role } from './roles';

export interface FoundModule {
  readonly moduleClass: ModuleClass;
  readonly specifier: string | undefined;
}

/** Finds a third-party module from a folder. Resolves to nothing if there is none of that name. */
export type ModuleLoader = (
  name: string,
  folder: string | undefined,
) => Promise<FoundModule | undefined>;

const JAVA_NAME = /^(\w+\.)+(?<className>\w+)$/;
const GLOBALJ_NAME = /^(org\.uszeged|optimizer|clustering)\./i;

/** The modules that a config can name. */
export class Catalog {
  constructor(
    readonly builtIns: readonly ModuleClass[],
    private readonly load?: ModuleLoader,
  ) {}

  builtIn(name: string): ModuleClass | undefined {
    const wanted = name.toLowerCase();
    return this.builtIns.find(({ name, aliases = [] }) =>
      [name, ...aliases].some((known) => known.toLowerCase() === wanted),
    );
  }

  /** `place` starts the message if there is no such module, or if it plays another role. */
  async find(
    module: string | ModuleClass,
    role: Role | undefined,
    place: string,
    folder?: string,
  ): Promise<FoundModule> {
    const found =
      typeof module === 'string'
        ? await this.findByName(module.trim(), role, place, folder)
        : {
            moduleClass: module,
            specifier: this.builtIns.includes(module) ? module.name : undefined,
          };

    const { name, prototype } = found.moduleClass;
    if (role && !plays(prototype, role)) {
      const actual = roleOf({ prototype });
      const problem = actual
        ? `is a ${actual}`
        : `is not a class with a method named ${ROLE_METHODS[role]}`;
      throw new InputError(
        `${place}: ${name || 'the module'} ${problem}, but a ${role} is needed here. Allowed: ${this.namesIn(role).join(', ') || 'a module of your own'}.`,
      );
    }
    return found;
  }

  private async findByName(
    name: string,
    role: Role | undefined,
    place: string,
    folder?: string,
  ): Promise<FoundModule> {
    const className = JAVA_NAME.exec(name)?.groups?.className ?? name;
    let moduleClass = this.builtIn(GLOBALJ_NAME.test(name) ? className : name);
    if (!moduleClass) {
      const loaded = await this.load?.(name, folder).catch((cause: unknown) => {
        throw new InputError(`${place}: ${messageOf(cause)}`, { cause });
      });
      if (loaded) return loaded;
      moduleClass = this.builtIn(className);
    }
    if (moduleClass) return { moduleClass, specifier: moduleClass.name };
    throw new InputError(
      `${place}: unknown ${role ?? 'module'} ${quote(className)}. ${suggest(className, this.namesIn(role))} A module of your own is named by its path or package.`,
    );
  }

  private namesIn(role: Role | undefined): string[] {
    return this.builtIns
      .filter((module) => !role || roleOf(module) === role)
      .map(({ name }) => name);
  }
}
