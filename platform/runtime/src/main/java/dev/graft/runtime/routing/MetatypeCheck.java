package dev.graft.runtime.routing;

import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Secrets;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.store.revision.Fault;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.osgi.service.metatype.AttributeDefinition;
import org.osgi.service.metatype.MetaTypeInformation;
import org.osgi.service.metatype.MetaTypeService;
import org.osgi.service.metatype.ObjectClassDefinition;

/** Checks settings against what a plain bundle declares in OSGi Metatype. */
public record MetatypeCheck(MetaTypeService service, Secrets secrets) {
    /** Returns the values that an instance's declaration does not allow, and learns which keys are passwords. */
    public List<Fault> check(PluginInstance instance, String pid, Effective effective) {
        List<Fault> faults = new ArrayList<>();
        for (AttributeDefinition attribute : attributes(instance, pid)) {
            if (attribute.getType() == AttributeDefinition.PASSWORD) {
                secrets.learnKey(pid, attribute.getID());
            }
            // What a bundle writes is no more checked here than on Felix.
            Setting setting = effective.supplied().orElse(Map.of()).get(attribute.getID());
            if (setting != null && !allows(attribute, setting)) {
                secrets.learn(pid, List.of(setting));
                Problem problem = new Problem(
                        setting.origin(),
                        "\"%s\" must be %s, not \"%s\""
                                .formatted(setting.key(), describe(attribute), secrets.shown(pid, setting)));
                faults.add(Fault.of(instance.plugin(), Set.of(pid), problem.toString()));
            }
        }
        return faults;
    }

    /** Returns the keys that an instance does not declare. They are only doubtful: a bundle may read more. */
    public List<Problem> typos(PluginInstance instance, String pid, Effective effective) {
        List<String> known = attributes(instance, pid).stream()
                .map(AttributeDefinition::getID)
                .toList();
        return effective.supplied().orElse(Map.of()).values().stream()
                .filter(setting -> !known.isEmpty() && !known.contains(setting.key()))
                .map(setting -> new Problem(
                        setting.origin(),
                        instance + " does not declare the key \"" + setting.key() + "\""
                                + Keys.hint(setting.key(), known)))
                .toList();
    }

    private List<AttributeDefinition> attributes(PluginInstance instance, String pid) {
        String declared = Keys.declared(pid);
        MetaTypeInformation information = service.getMetaTypeInformation(instance.bundle());
        if (information == null
                || Stream.of(information.getPids(), information.getFactoryPids())
                        .filter(Objects::nonNull)
                        .flatMap(Stream::of)
                        .noneMatch(declared::equals)) {
            return List.of();
        }
        AttributeDefinition[] attributes =
                information.getObjectClassDefinition(declared, null).getAttributeDefinitions(ObjectClassDefinition.ALL);
        return attributes == null ? List.of() : List.of(attributes);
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
