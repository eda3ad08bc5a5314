package dev.graft.fleet.protocol;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a member says of itself. Its texts are cut, so that many reports fit in one reply of ZooKeeper's.
 *
 * @param address where it hands out content
 * @param certificate the one with which it does so, in Base64; empty if it runs 1.0.0
 * @param revision the number of the release that it runs
 * @param answer null while it works on its task
 */
public record MemberReport(
        String address,
        String certificate,
        long revision,
        @Nullable Answer answer,
        List<String> faults,
        List<String> overrides) {

    // JSON spends six bytes on each of these.
    private static final Pattern COSTLY = Pattern.compile("[\\p{Cc}&&[^\\n\\t]]|\\p{Cs}");

    public MemberReport {
        faults = cut(faults, 5, 300);
        overrides = cut(overrides, 20, 100);
    }

    /**
     * How a task went.
     *
     * @param refusal empty if it is done
     */
    public record Answer(long number, Rollout.Phase phase, String refusal) {
        public Answer {
            refusal = cut(refusal, 1500);
        }
    }

    /** Tells whether it runs 1.0.0, which knows neither TLS between members nor probation. */
    public boolean isOfOldRelease() {
        return certificate.isEmpty() && !address.isEmpty();
    }

    /** Returns the refusal of a task, which is empty if it is done; or nothing, if the member has not answered it. */
    public Optional<String> answerTo(MemberTask task) {
        return Optional.ofNullable(answer)
                .filter(given -> given.number() == task.number() && given.phase() == task.phase())
                .map(Answer::refusal);
    }

    /** Returns at most so many texts, the last of which counts those that are left out. */
    public static List<String> cut(List<String> texts, int most, int longest) {
        List<String> kept = new ArrayList<>(texts.subList(0, texts.size() > most ? most - 1 : texts.size()));
        if (texts.size() > most) {
            kept.add("and " + (texts.size() - kept.size()) + " more");
        }
        return kept.stream().map(text -> cut(text, longest)).toList();
    }

    private static String cut(String text, int longest) {
        return COSTLY.matcher(text.length() > longest ? text.substring(0, longest - 3) + "..." : text)
                .replaceAll("?");
    }
}
