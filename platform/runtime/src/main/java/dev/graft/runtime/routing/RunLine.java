package dev.graft.runtime.routing;

import static java.util.Objects.requireNonNullElse;

import dev.graft.access.Rights;
import dev.graft.runtime.Request;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A command with its arguments, as an alias, a schedule or a check gives it.
 *
 * @param flags the arguments other than {@code --profile}
 */
public record RunLine(String command, List<String> profiles, List<String> flags, Origin origin) {
    private static final Pattern WORD = Pattern.compile("(?:[^\\s\"']++|\"[^\"]*+\"|'[^']*+')++");
    private static final Pattern QUOTED = Pattern.compile("([\"'])(.*?)\\1", Pattern.DOTALL);
    private static final Pattern NO_OPTION = Pattern.compile("--(help|json|url|settings|sweep|save|graft-.*)(=.*)?");

    /** @throws SettingsException if it is no such line */
    static RunLine of(Setting line, String within) {
        List<String> profiles = new ArrayList<>();
        List<String> flags = new ArrayList<>();
        Deque<String> words = new ArrayDeque<>(words(line));
        String command = requireNonNullElse(words.poll(), "");
        while (!words.isEmpty() && !words.element().equals("--")) {
            String[] word = words.element().split("=", 2);
            if (NO_OPTION.matcher(word[0]).matches()) {
                throw new SettingsException(line.origin(), word[0] + " can be given with a call, but not in " + within);
            } else if (!word[0].equals("--profile")) {
                flags.add(words.remove());
                continue;
            }
            words.remove();
            List<String> named = Scalars.split(word.length > 1 ? word[1] : requireNonNullElse(words.poll(), ""));
            if (named.isEmpty()) {
                throw new SettingsException(line.origin(), "--profile needs a value");
            }
            profiles.addAll(named);
        }
        flags.addAll(words);
        return new RunLine(command, profiles, flags, line.origin());
    }

    /** Returns the words of a line, as a shell would split it. */
    private static List<String> words(Setting line) {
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

    /** Returns the request of one who has all rights, and is known by a name in traces. */
    public Request request(String caller) {
        return new Request(
                false,
                command,
                profiles,
                List.of(),
                flags,
                origin.directory(),
                Optional.empty(),
                new Rights(caller, Rights.Role.ADMIN, List.of()));
    }

    /** Returns the layers that its arguments make: those of its profiles, and then its flags. */
    List<Mapping> layers(OfferedService offer, Settings settings, Catalog strategies) {
        List<Mapping> layers = new ArrayList<>(settings.profiles(offer.name(), profiles));
        layers.add(Flags.parse(flags, offer.parameters(), strategies, origin));
        return layers;
    }
}
