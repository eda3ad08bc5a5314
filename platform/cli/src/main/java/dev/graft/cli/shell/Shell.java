package dev.graft.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.cli.arguments.Arguments;
import dev.graft.cli.arguments.ExitException;
import dev.graft.cli.output.Terminal;
import java.io.BufferedReader;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.ToIntBiFunction;

/**
 * Runs many lines in one process.
 *
 * @param own the shell's command line, whose flags hold for each line
 * @param runner runs one line, and returns its exit status
 */
public record Shell(Arguments own, Terminal terminal, ToIntBiFunction<Arguments, Terminal> runner) {
    private static final int LONGEST = 1 << 17;

    /** Runs a file, standard input or what is typed, and returns the exit status. */
    public int run() throws ExitException, IOException {
        List<String> words = own.rest();
        if (words.size() > 1 || words.stream().anyMatch(word -> word.matches("-.+"))) {
            throw new ExitException(ExitException.USAGE, "graft shell takes at most one file");
        } else if (words.isEmpty() && Boolean.getBoolean("graft.keyboard")) {
            return Prompt.run(this);
        } else if (words.isEmpty() || words.get(0).equals("-")) {
            return script(System.in, "standard input", InputStream.nullInputStream());
        }
        Path file = Path.of(words.get(0));
        if (!Files.isReadable(file) || Files.isDirectory(file)) {
            throw new ExitException(ExitException.USAGE, file + " is not a file that can be read");
        }
        try (InputStream lines = new FileInputStream(file.toFile())) {
            return script(lines, file.toString(), System.in);
        }
    }

    private int script(InputStream source, String name, InputStream input) throws ExitException, IOException {
        BufferedReader reader = new BufferedReader(new InputStreamReader(source, UTF_8));
        for (int number = 1; ; ) {
            String place = name + ", line " + number;
            String text = statement(reader, place);
            List<String> words = ShellWords.of(text).arguments();
            if (text.isEmpty() || isExit(words)) {
                return 0;
            }
            int status = line(words, input);
            if (status != 0) {
                terminal.remark("graft: stopped at " + place);
                return status;
            }
            number += (int) text.lines().count();
        }
    }

    /** Reads a line and those that continue it; nothing at the end. */
    private static String statement(BufferedReader reader, String place) throws ExitException, IOException {
        StringBuilder text = new StringBuilder();
        for (int c = reader.read(); c >= 0; c = reader.read()) {
            if (text.length() > LONGEST) {
                throw new ExitException(
                        ExitException.USAGE, place + ": a line holds at most " + LONGEST + " characters");
            }
            boolean ends = c == '\n' && !ShellWords.of(text.toString()).open();
            if (c != '\r' && !(c == '\uFEFF' && text.isEmpty())) {
                text.append((char) c);
            }
            if (ends) {
                break;
            }
        }
        if (ShellWords.of(text.toString()).open()) {
            throw new ExitException(
                    ExitException.USAGE, place + ": a quote is not closed, or a backslash ends the input");
        }
        return text.toString();
    }

    static boolean isExit(List<String> words) {
        return words.equals(List.of("exit")) || words.equals(List.of("quit"));
    }

    int line(List<String> words, InputStream input) {
        Arguments arguments = own.line(words);
        return words.isEmpty()
                ? 0
                : runner.applyAsInt(arguments, new Terminal(arguments.flag("--json") || terminal.isJson(), input));
    }
}
