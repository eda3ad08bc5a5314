package dev.graft.settings.format;

import static java.util.Objects.requireNonNull;

import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Takes out of a document the keys by which Spring ties it to profiles, however they are spelt or nested. */
final class SpringDocuments {
    private static final String OLD = "spring.profiles";
    private static final String ACTIVATE = "spring.config.activate";
    private static final String NEW = ACTIVATE + ".onprofile";
    private static final Pattern INDEX = Pattern.compile("\\[\\d+]$");

    private final Findings findings;
    private final boolean several;
    private final Set<String> profiles = new TreeSet<>();
    private final Map<String, List<Scalar>> conditions = new TreeMap<>();

    private SpringDocuments(Findings findings, boolean several) {
        this.findings = findings;
        this.several = several;
    }

    static List<Document.Part> of(List<Mapping> documents, Findings findings) {
        return documents.stream()
                .map(document -> findings.isFormer()
                        ? new Document.Part(document)
                        : new SpringDocuments(findings, documents.size() > 1).part(document))
                .toList();
    }

    private Document.Part part(Mapping document) {
        Mapping settings = without(document, "");
        if (conditions.size() > 1) {
            refuse(requireNonNull(conditions.get(OLD)).get(0), "it is given in both the old and the new spelling");
        }
        return conditions.entrySet().stream()
                .findFirst()
                .map(given -> new Document.Part(
                        document,
                        settings,
                        profiles,
                        anyOf(given.getValue(), given.getKey().equals(OLD))))
                .orElseGet(() -> new Document.Part(document));
    }

    private Mapping without(Mapping mapping, String parent) {
        List<Entry> kept = new ArrayList<>();
        for (Entry entry : mapping.entries()) {
            String key = Keys.join(parent, Keys.normal(entry.key()));
            if (!key.startsWith("spring")) {
                kept.add(entry);
            } else if (entry.value() instanceof Mapping inner
                    && !inner.entries().isEmpty()) {
                Mapping rest = without(inner, key);
                if (!rest.entries().isEmpty()) {
                    kept.add(new Entry(entry.key(), rest, entry.origin(), entry.line()));
                }
            } else if (!take(INDEX.matcher(key).replaceFirst(""), entry)) {
                kept.add(entry);
            }
        }
        return new Mapping(kept, mapping.origin());
    }

    private boolean take(String key, Entry entry) {
        if (key.equals(NEW) || key.equals(OLD)) {
            List<Node> items = entry.value() instanceof Sequence list ? list.items() : List.of(entry.value());
            if (items.isEmpty() || !items.stream().allMatch(Scalar.class::isInstance)) {
                refuse(entry.value(), "it needs the name of a profile");
            } else {
                items.forEach(item -> conditions
                        .computeIfAbsent(key, absent -> new ArrayList<>())
                        .add((Scalar) item));
            }
            return true;
        } else if ((key + ".").startsWith(ACTIVATE + ".")) {
            refuse(entry.value(), "Graft knows only on-profile");
        } else if (several && key.startsWith(OLD + ".")) {
            findings.warn(
                    entry.origin().line(),
                    "this makes no profile active, and is an ordinary key; name the profiles with graft serve --profile");
        } else if (key.equals("spring.config.import")) {
            findings.warn(entry.origin().line(), "imports are not followed; copy that file's settings here");
        }
        return false;
    }

    private Predicate<Set<String>> anyOf(List<Scalar> given, boolean old) {
        List<Predicate<Set<String>>> alternatives = new ArrayList<>();
        for (Scalar one : given) {
            try {
                for (String text : one.text().split(",", -1)) {
                    alternatives.add(ProfileExpression.parse(text, profiles));
                }
            } catch (IllegalArgumentException e) {
                refuse(one, String.valueOf(e.getMessage()));
            }
        }
        if (old
                && alternatives.size() > 1
                && given.stream().anyMatch(one -> one.text().contains("!"))) {
            refuse(given.get(0), "versions of Spring differ on a list with a ! in it, so write it with & or |");
        }
        return active -> alternatives.stream().anyMatch(one -> one.test(active));
    }

    private void refuse(Node place, String cause) {
        findings.error(place.origin().line(), "the document's condition cannot be judged: " + cause);
    }
}
