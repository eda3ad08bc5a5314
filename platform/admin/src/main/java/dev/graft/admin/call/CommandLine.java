package dev.graft.admin.call;

import dev.graft.runtime.CallFailure;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.shape.Scalars;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** What follows {@code call start}: a command, the profiles for it, and its own arguments. */
record CommandLine(String command, List<String> profiles, List<String> arguments) {
    private static final String END_OF_FLAGS = "--";
    private static final String PROFILE = "--profile";

    /** Reads the words as {@code graft run} does. */
    static CommandLine of(List<String> words) {
        List<String> profiles = new ArrayList<>();
        List<String> rest = new ArrayList<>();
        for (Iterator<String> each = words.iterator(); each.hasNext(); ) {
            String word = each.next();
            if (word.equals(END_OF_FLAGS)) {
                rest.add(word);
                each.forEachRemaining(rest::add);
            } else if (word.startsWith(PROFILE + "=")) {
                profiles.addAll(Scalars.split(word.substring(PROFILE.length() + 1)));
            } else if (!word.equals(PROFILE)) {
                rest.add(word);
            } else if (each.hasNext()) {
                profiles.addAll(Scalars.split(each.next()));
            } else {
                throw CallFailure.misuse(PROFILE + " needs a value");
            }
        }
        // The word is not quoted, since it may be a flag with a secret.
        if (rest.isEmpty() || rest.get(0).startsWith("-") || !Slot.isName(rest.get(0))) {
            throw CallFailure.misuse("graft call start needs the name of a command first; graft commands lists them");
        }
        return new CommandLine(rest.get(0), profiles, rest.subList(1, rest.size()));
    }
}
