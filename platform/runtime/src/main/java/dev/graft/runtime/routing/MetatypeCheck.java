package dev.graft.runtime.routing;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Secrets;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.store.revision.Fault;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.osgi.service.metatype.AttributeDefinition;
import org.osgi.service.metatype.MetaTypeInformation;
import org.osgi.service.metatype.MetaTypeService;
import org.osgi.service.metatype.ObjectClassDefinition;

/** Checks settings against what a plain bundle declares in OSGi Metatype. */
public record MetatypeCheck(MetaTypeService service, Secrets secrets) {
    /**
     * What a declaration says of a PID's settings.
     *
     * @param provided whether it comes from the bundle's code
     * @param unfit by key
     * @param doubts what is no reason to reject them: a bundle may read more keys than it declares
     */
    private record Findings(boolean provided, Map<String, Problem> unfit, List<Problem> doubts) {}

    /**
     * Returns the values that an instance's declaration does not allow, and learns which keys are passwords.
     *
     * @param stored values that a revision holds for it already. What it declares at run time only warns of those, since
     *     they may have been stored unchecked
     */
    public List<Fault> check(PluginInstance instance, String pid, Effective effective, Map<String, Setting> stored) {
        Findings findings = inspect(instance, pid, effective);
        if (findings.provided()) {
            findings.unfit()
                    .keySet()
                    .removeIf(key -> stored.containsKey(key)
                            && stored.get(key)
                                    .texts()
                                    .equals(requireNonNull(supplied(effective).get(key))
                                            .texts()));
        }
        return findings.unfit().values().stream()
                .map(problem -> Fault.of(instance.plugin(), Set.of(pid), problem.toString()))
                .toList();
    }

    /** Returns the warnings about settings that have passed the check. */
    public List<Problem> doubts(PluginInstance instance, String pid, Effective effective) {
        Findings findings = inspect(instance, pid, effective);
        return Stream.concat(findings.unfit().values().stream(), findings.doubts().stream())
                .toList();
    }

    private static Map<String, Setting> supplied(Effective effective) {
        // What a bundle writes is no more checked here than on Felix.
        return effective.supplied().orElse(Map.of());
    }

    private Findings inspect(PluginInstance instance, String pid, Effective effective) {
        try {
            Optional<ObjectClassDefinition> provided = ProvidedMetatype.of(instance.bundle(), Keys.declared(pid));
            Findings findings = new Findings(provided.isPresent(), new LinkedHashMap<>(), new ArrayList<>());
            provided.or(() -> declared(instance, Keys.declared(pid)))
                    .map(definition -> definition.getAttributeDefinitions(ObjectClassDefinition.ALL))
                    .ifPresent(
                            attributes -> compare(instance, pid, supplied(effective), List.of(attributes), findings));
            return findings;
        } catch (RuntimeException | LinkageError e) {
            // On Felix nothing but a console asks a provider, so a broken one does not keep its bundle from working.
            return new Findings(
                    true,
                    new HashMap<>(),
                    supplied(effective).values().stream()
                            .limit(1)
                            .map(first -> new Problem(
                                    first.origin().at(0),
                                    "is not checked, since the Metatype of " + instance + " fails: "
                                            + PluginCode.reason(e)))
                            .toList());
        }
    }

    private void compare(
            PluginInstance instance,
            String pid,
            Map<String, Setting> settings,
            List<AttributeDefinition> attributes,
            Findings findings) {
        attributes.stream()
                .filter(attribute -> attribute.getType() == AttributeDefinition.PASSWORD)
                .forEach(attribute -> secrets.learnKey(pid, attribute.getID()));
        for (AttributeDefinition attribute : attributes) {
            Setting setting = settings.get(attribute.getID());
            if (setting != null
                    && !(allows(attribute, setting)
                            && (!findings.provided()
                                    || setting.texts().stream()
                                            .allMatch(text -> ProvidedMetatype.fits(attribute, text))))) {
                secrets.learn(pid, List.of(setting));
                findings.unfit()
                        .put(
                                attribute.getID(),
                                new Problem(
                                        setting.origin(),
                                        "\"%s\" must be %s, not \"%s\""
                                                .formatted(
                                                        setting.key(),
                                                        describe(attribute),
                                                        secrets.shown(pid, setting))));
            }
        }
        List<String> known = attributes.stream().map(AttributeDefinition::getID).toList();
        settings.values().stream()
                .filter(setting -> !known.isEmpty() && !known.contains(setting.key()))
                .forEach(setting -> findings.doubts()
                        .add(new Problem(
                                setting.origin(),
                                instance + " does not declare the key \"" + setting.key() + "\""
                                        + Keys.hint(setting.key(), known))));
    }

    private Optional<ObjectClassDefinition> declared(PluginInstance instance, String declared) {
        MetaTypeInformation information = service.getMetaTypeInformation(instance.bundle());
        if (information == null
                || Stream.of(information.getPids(), information.getFactoryPids())
                        .filter(Objects::nonNull)
                        .flatMap(Stream::of)
                        .noneMatch(declared::equals)) {
            return Optional.empty();
        }
        return Optional.ofNullable(information.getObjectClassDefinition(declared, null));
    }

    private static boolean allows(AttributeDefinition attribute, Setting setting) {
        if (attribute.getCardinality() == 0 && setting.list()) {
            return false;
        }
        boolean text = attribute.getType() == AttributeDefinition.STRING
                || attribute.getType() == AttributeDefinition.PASSWORD;
        return setting.texts().stream().allMatch(value -> {
            String failureWords =
                    text && value.isEmpty() ? null : attribute.validate(value.replaceAll("[\\\\, ]", "\\\\$0"));
            return failureWords == null || failureWords.isEmpty();
        });
    }

    private static String describe(AttributeDefinition attribute) {
        String[] options = attribute.getOptionValues();
        if (options != null && options.length > 0) {
            return "one of " + String.join(", ", options);
        }
        return switch (attribute.getType()) {
            case AttributeDefinition.BOOLEAN -> "true or false";
            case AttributeDefinition.CHARACTER -> "one character";
            case AttributeDefinition.STRING, AttributeDefinition.PASSWORD -> "one text of the declared length";
            case AttributeDefinition.DOUBLE, AttributeDefinition.FLOAT -> "a number in the declared range";
            default -> "a whole number in the declared range";
        };
    }
}
