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
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Reads a command line into a layer of settings, whose values the binder then checks like any others. */
public final class Flags {
    private static final String END_OF_FLAGS = "--";

    private final Shape.Group group;
    private final Catalog catalog;
    private final Origin line;
    private final CommandSpec spec = CommandSpec.create();
    private final List<Problem> problems = new ArrayList<>();

    private Flags(Shape.Group group, Catalog catalog, Path directory) {
        this.group = group;
        this.catalog = catalog;
        this.line = new Origin("command line", 0, directory);
    }

    public static boolean asksForHelp(List<String> arguments) {
        return arguments.stream()
                .takeWhile(argument -> !argument.equals(END_OF_FLAGS))
                .anyMatch("--help"::equals);
    }

    /**
     * Reads the arguments.
     *
     * @param directory the caller's folder
     * @throws SettingsException for wrong usage
     */
    public static Mapping parse(List<String> arguments, Shape.Group group, Catalog catalog, Path directory) {
        return new Flags(group, catalog, directory).parse(arguments);
    }

    private Mapping parse(List<String> arguments) {
        int end = arguments.contains(END_OF_FLAGS) ? arguments.indexOf(END_OF_FLAGS) : arguments.size();
        List<String> spelled = new ArrayList<>(arguments);
        for (int i = 0; i < end; i++) {
            spelled.set(i, declare(arguments.get(i)));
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
        } catch (CommandLine.MissingParameterException e) {
            throw new SettingsException(line, ((OptionSpec) e.getMissing().get(0)).longestName() + " needs a value");
        } catch (CommandLine.ParameterException e) {
            throw new SettingsException(line, "cannot be read; write a value that begins with \"-\" as --flag=VALUE");
        }
        List<Entry> entries = new ArrayList<>();
        for (OptionSpec option : spec.options()) {
            String key = option.longestName().replaceFirst("--?", "");
            option.originalStringValues().forEach(text -> entries.add(new Entry(key, new Scalar(text, line))));
        }
        addPositionals(bare.originalStringValues().iterator(), entries);
        return new Mapping(entries, line);
    }

    /**
     * Declares the flag that an argument names, and returns the argument with a switch's value written out. Strategies
     * and maps make the set of flags endless, so picocli is told only those that are used.
     */
    private String declare(String argument) {
        if (!argument.matches("(?s)--[^=-].*|-\\p{L}(=.*)?")) {
            return argument;
        }
        String flag = argument.split("=", 2)[0];
        String key = flag.replaceFirst("--?", "");
        boolean bare = flag.equals(argument);
        if (group.field(key.split("\\.", 2)[0]) == null && !key.startsWith("no-")) {
            List<String> known = group.keys().stream().map(name -> "--" + name).toList();
            problems.add(new Problem(line, "unknown flag " + flag + Keys.hint(key, known)));
            return argument;
        }
        if (bare && key.startsWith("no-") && !isSwitch(group, key) && isSwitch(group, key.substring(3))) {
            return declare("--" + key.substring(3) + "=false");
        }
        if (!spec.optionsMap().containsKey(flag)) {
            spec.addOption(OptionSpec.builder(flag)
                    .type(List.class)
                    .auxiliaryTypes(String.class)
                    .arity("1")
                    .build());
        }
        return bare && isSwitch(group, key) ? flag + "=true" : argument;
    }

    private boolean isSwitch(Shape any, String key) {
        Shape shape = any.present();
        if (key.isEmpty()) {
            return shape instanceof Shape.Value value && value.isBoolean();
        }
        String[] parts = key.split("\\.", 2);
        String rest = parts.length > 1 ? parts[1] : "";
        Shape.Choice choice = shape.choice();
        if (choice != null) {
            Provider provider = catalog.provider(choice.type(), parts[0]);
            return provider != null && isSwitch(provider.parameters(), rest);
        }
        if (shape instanceof Shape.Group inner) {
            Field field = inner.field(parts[0]);
            return field != null && isSwitch(field.shape(), rest);
        }
        return shape instanceof Shape.Table table && isSwitch(table.value(), rest);
    }

    private void addPositionals(Iterator<String> values, List<Entry> entries) {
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
