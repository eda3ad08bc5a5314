package dev.graft.runtime.routing;

import static java.util.Objects.requireNonNullElse;

import dev.graft.runtime.staging.Offer;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.shape.Service;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Makes a command of each line in {@code config/aliases.ini}: another command, with arguments above its settings. */
public final class Aliases {
    public static final String PID = "aliases";

    private static final Pattern WORD = Pattern.compile("(?:[^\\s\"']++|\"[^\"]*+\"|'[^']*+')++");
    private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1", Pattern.DOTALL);
    private static final Pattern NO_OPTION = Pattern.compile("--(help|json|url|settings|sweep|save|graft-.*)(=.*)?");

    private Aliases() {}

    /** Returns the words of a line, as a shell would split it. */
    static List<String> words(Setting line) {
        if (line.list()) {
            throw new SettingsException(line.origin(), "it must be one line of text, given once");
        }
        String text = line.texts().get(0);
        if (!WORD.matcher(text).replaceAll("").isBlank()) {
            throw new SettingsException(line.origin(), "a quote is not closed");
        }
        return WORD.matcher(text)
                .results()
                .map(word -> QUOTED.matcher(word.group()).replaceAll("$2"))
                .toList();
    }

    /**
     * Returns the command that a line names.
     *
     * @throws SettingsException if there is none, or the alias cannot have its name
     */
    static Reading target(Setting line, Map<String, Reading> commands) {
        List<String> words = words(line);
        if (!Service.NAME.matcher(line.key()).matches()) {
            throw new SettingsException(line.origin(), "a name holds only letters, digits, dots, - and _");
        } else if (commands.containsKey(line.key())) {
            throw new SettingsException(
                    line.origin(), commands.get(line.key()).offer().owner() + " has a command of this name");
        }
        String name = words.isEmpty() ? "" : words.get(0);
        return Optional.ofNullable(commands.get(name))
                .orElseThrow(() -> new SettingsException(
                        line.origin(),
                        "no plugin has the command \"" + name + "\"" + Keys.hint(name, commands.keySet())));
    }

    /** Returns the layers that a line's arguments make: those of its profiles, and then its flags. */
    static List<Mapping> layers(Setting line, Offer command, Settings settings, Catalog catalog) {
        List<Mapping> layers = new ArrayList<>();
        List<String> flags = new ArrayList<>();
        Deque<String> words = new ArrayDeque<>(words(line));
        words.remove();
        while (!words.isEmpty() && !words.element().equals("--")) {
            String[] word = words.element().split("=", 2);
            if (NO_OPTION.matcher(word[0]).matches()) {
                throw new SettingsException(line.origin(), word[0] + " can be given with a call, but not in an alias");
            } else if (!word[0].equals("--profile")) {
                flags.add(words.remove());
                continue;
            }
            words.remove();
            List<String> profiles = Scalars.split(word.length > 1 ? word[1] : requireNonNullElse(words.poll(), ""));
            if (profiles.isEmpty()) {
                throw new SettingsException(line.origin(), "--profile needs a value");
            }
            profiles.forEach(profile -> layers.addAll(settings.profile(command.name(), profile)));
        }
        flags.addAll(words);
        layers.add(Flags.parse(flags, command.parameters(), catalog, line.origin()));
        return layers;
    }
}
