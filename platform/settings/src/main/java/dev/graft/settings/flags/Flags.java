package dev.graft.settings.flags;

import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Field;
import dev.graft.settings.shape.Provider;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Reads a command line into a layer of settings, whose values the binder then checks like any others. */
public final class Flags {
    private static final String END_OF_FLAGS = "--";
    private static final Pattern FLAG = Pattern.compile("(?s)--[^=-].*|-\\p{L}(=.*)?");
    private static final Pattern MISTYPED_FLAG = Pattern.compile("-\\p{L}");

    private final Shape.Group group;
    private final Catalog catalog;
    private final Origin line;
    private final CommandSpec spec = CommandSpec.create().interpolateVariables(false);
    private final List<Entry> entries = new ArrayList<>();
    private final List<Problem> problems = new ArrayList<>();

    private Flags(Shape.Group group, Catalog catalog, Origin line) {
        this.group = group;
        this.catalog = catalog;
        this.line = line;
    }

    public static boolean isFlag(String argument) {
        return FLAG.matcher(argument).matches();
    }

    /** Returns the key that a flag names, with or without its value. */
    public static String key(String flag) {
        return flag.split("=", 2)[0].replaceFirst("--?", "");
    }

    /** Tells whether a flag's value is the argument after it. */
    public static boolean takesNext(String flag, Shape.Group group, Catalog catalog) {
        return !flag.contains("=")
                && !isSwitch(group, key(flag), catalog)
                && !isSwitch(group, key(flag).replaceFirst("^no-", ""), catalog);
    }

    /** Returns a command's name and arguments without the one "--" that may stand just before or after the name. */
    public static List<String> passedOn(List<String> words) {
        List<String> rest = new ArrayList<>(words);
        rest.subList(0, Math.min(2, rest.size())).remove(END_OF_FLAGS);
        return rest;
    }

    public static boolean asksForHelp(List<String> arguments) {
        int help = arguments.indexOf("--help");
        return help >= 0 && !arguments.subList(0, help).contains(END_OF_FLAGS);
    }

    /**
     * Reads the arguments.
     *
     * @param directory the caller's folder
     * @throws SettingsException for wrong usage
     */
    public static Mapping parse(List<String> arguments, Shape.Group group, Catalog catalog, Path directory) {
        return parse(arguments, group, catalog, new Origin("command line", 0, directory));
    }

    /** Reads arguments that stand in a file. */
    public static Mapping parse(List<String> arguments, Shape.Group group, Catalog catalog, Origin line) {
        return new Flags(group, catalog, line).parse(arguments);
    }

    private Mapping parse(List<String> arguments) {
        int end = arguments.contains(END_OF_FLAGS) ? arguments.indexOf(END_OF_FLAGS) : arguments.size();
        List<String> spelled = new ArrayList<>(arguments);
        int next = 0;
        while (next < end) {
            String argument = arguments.get(next++);
            if (isFlag(argument)) {
                String flag = declare(argument);
                spelled.set(next - 1, flag);
                if (!flag.contains("=")) {
                    if (spec.optionsMap().containsKey(flag) && (next == end || isFlag(arguments.get(next)))) {
                        problems.add(new Problem(
                                line, flag + " needs a value; write one that begins with \"-\" as " + flag + "=VALUE"));
                        break;
                    }
                    next += next < end && !isFlag(arguments.get(next)) ? 1 : 0;
                }
            } else if (MISTYPED_FLAG.matcher(argument).lookingAt()) {
                problems.add(
                        new Problem(
                                line,
                                "an argument begins with \"-\" but is no flag; write --flag or -f VALUE, or put \"--\" before it"));
            }
        }
        if (!problems.isEmpty()) {
            throw new SettingsException(problems);
        }
        PositionalParamSpec bare = PositionalParamSpec.builder()
                .type(List.class)
                .auxiliaryTypes(String.class)
                .build();
        try {
            new CommandLine(spec.addPositional(bare))
                    .setExpandAtFiles(false)
                    .setUnmatchedOptionsArePositionalParams(true)
                    .parseArgs(spelled.toArray(String[]::new));
        } catch (CommandLine.ParameterException e) {
            throw new SettingsException(line, "cannot be read; write a value that begins with \"-\" as --flag=VALUE");
        }
        addPositionals(bare.originalStringValues().iterator());
        return new Mapping(entries, line);
    }

    /**
     * Declares the flag that an argument names, and returns the argument with a switch's value written out. Strategies
     * and maps make the set of flags endless, so picocli is told only those that are used.
     */
    private String declare(String argument) {
        String flag = argument.split("=", 2)[0];
        String key = key(flag);
        boolean bare = flag.equals(argument);
        if (group.field(key.split("\\.", 2)[0]) == null) {
            String positive = key.replaceFirst("^no-", "");
            if (bare && isSwitch(group, positive, catalog)) {
                return declare("--" + positive + "=false");
            }
            List<String> known = group.keys().stream().map(name -> "--" + name).toList();
            problems.add(new Problem(line, "unknown flag " + flag + Keys.hint(positive, known)));
            return argument;
        }
        if (!spec.optionsMap().containsKey(flag)) {
            // A consumer sees the values in the order typed, and as typed, even one that looks like a flag.
            spec.addOption(OptionSpec.builder(flag)
                    .type(List.class)
                    .auxiliaryTypes(String.class)
                    .arity("1")
                    .parameterConsumer(
                            (rest, option, command) -> entries.add(new Entry(key, new Scalar(rest.pop(), line))))
                    .build());
        }
        return bare && isSwitch(group, key, catalog) ? flag + "=true" : argument;
    }

    private static boolean isSwitch(Shape any, String key, Catalog catalog) {
        Shape shape = any.present();
        if (key.isEmpty()) {
            return shape instanceof Shape.Value value && value.isBoolean();
        }
        String[] parts = key.split("\\.", 2);
        String rest = parts.length > 1 ? parts[1] : "";
        Shape.Choice choice = shape.choice();
        if (choice != null) {
            Provider provider = catalog.provider(choice.type(), parts[0]);
            return provider != null && isSwitch(provider.parameters(), rest, catalog);
        }
        if (shape instanceof Shape.Group inner) {
            Field field = inner.field(parts[0]);
            return field != null && isSwitch(field.shape(), rest, catalog);
        }
        if (shape instanceof Shape.Table table) {
            int end = table.endOfKey(key, catalog);
            return isSwitch(table.value(), end < 0 ? "" : key.substring(end + 1), catalog);
        }
        return shape instanceof Shape.Many many && Keys.isIndex(parts[0]) && isSwitch(many.item(), rest, catalog);
    }

    private void addPositionals(Iterator<String> values) {
        Set<Node.Mark> whole = Set.of(Node.Mark.QUOTED);
        int taken = 0;
        for (Field field : group.fields()) {
            boolean more = field.positional();
            while (more && values.hasNext()) {
                entries.add(new Entry(field.key(), new Scalar(values.next(), line, whole)));
                more = field.shape().present() instanceof Shape.Many;
                taken++;
            }
        }
        if (values.hasNext()) {
            // The argument is not quoted: it may be a secret whose flag was forgotten.
            throw new SettingsException(
                    line, "too many arguments; it takes " + (taken == 0 ? "none" : taken) + " besides its flags");
        }
    }
}
