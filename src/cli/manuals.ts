import type { Command } from "commander";

/** The man page and the bash completion, made from the commands' own definitions. */

function visible(parent: Command): Command[] {
  return parent
    .createHelp()
    .visibleCommands(parent)
    .filter((command) => command.name() !== "help");
}

function everyCommand(parent: Command, path: readonly string[] = []): { command: Command; path: string }[] {
  return visible(parent).flatMap((command) => [
    { command, path: [...path, command.name()].join(" ") },
    ...everyCommand(command, [...path, command.name()]),
  ]);
}

function roff(text: string): string {
  return text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replace(/^[.']/, "\\&$&");
}

export function manPage(program: Command): string {
  const commands = everyCommand(program).flatMap(({ command, path }) => [
    ".TP",
    `\\fB${roff(path)}\\fR ${roff(command.usage().replace("[options]", "").trim())}`.trimEnd(),
    roff(command.description()),
    ...command.options.flatMap(({ flags, description }) => [
      ".RS",
      ".TP",
      `\\fB${roff(flags)}\\fR`,
      roff(description),
      ".RE",
    ]),
  ]);
  return [
    `.TH HOMEWIRE 1 "" "homewire ${program.version()}"`,
    ".SH NAME",
    `homewire \\- ${roff(program.description())}`,
    ".SH SYNOPSIS",
    "\\fBhomewire\\fR \\fIcommand\\fR [\\fIoptions\\fR] [\\fIarguments\\fR]",
    ".SH COMMANDS",
    ...commands,
    ".SH EXIT STATUS",
    "0 when all is well, 1 for a failed expectation or a fault while running, 2 for a bad config, scenario or usage.",
    ".SH FILES",
    "The config is /etc/homewire/homewire.ini, and the manual is in /usr/share/doc/homewire.",
  ].join("\n");
}

export function bashCompletion(program: Command): string {
  const wordsOf = (command: Command): string =>
    [...visible(command).map((each) => each.name()), ...command.options.map(({ long }) => long)].join(" ");
  // Longer paths first, so that "gpio read" is matched before "gpio".
  const cases = everyCommand(program)
    .sort((a, b) => b.path.length - a.path.length)
    .map(({ command, path }) => `    "${path} "*) words="${wordsOf(command)}" ;;`);
  return `# bash completion for homewire
_homewire() {
  local words before="\${COMP_WORDS[*]:1:COMP_CWORD-1} "
  case $before in
    "do " | "why ") words=$(homewire status 2>/dev/null | cut -d ' ' -f 1) ;;
${cases.join("\n")}
    *) words="${wordsOf(program)}" ;;
  esac
  # Where a file may come next, options are offered only after a dash.
  [[ $words != --* || \${COMP_WORDS[COMP_CWORD]} == -* ]] || return 0
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "\${COMP_WORDS[COMP_CWORD]}")
}
complete -o default -F _homewire homewire`;
}
