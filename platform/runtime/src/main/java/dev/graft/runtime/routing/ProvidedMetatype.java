package dev.graft.runtime.routing;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collection;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.service.cm.ManagedService;
import org.osgi.service.cm.ManagedServiceFactory;
import org.osgi.service.metatype.AttributeDefinition;
import org.osgi.service.metatype.MetaTypeProvider;
import org.osgi.service.metatype.ObjectClassDefinition;

/**
 * The Metatype that a bundle provides at run time. Its services are asked directly, since the Metatype service cannot
 * see those of a staged version.
 */
final class ProvidedMetatype {
    private ProvidedMetatype() {}

    /** Returns what one of the bundle's services declares for a PID or a factory's PID, if any does. */
    static Optional<ObjectClassDefinition> of(Bundle bundle, String pid) {
        BundleContext context = bundle.getBundleContext();
        ServiceReference<?>[] references = context == null ? null : bundle.getRegisteredServices();
        return references == null
                ? Optional.empty()
                : Stream.of(references)
                        .filter(reference -> mayDescribe(reference, pid))
                        .flatMap(reference -> ask(context, reference, pid).stream())
                        .findFirst();
    }

    private static boolean mayDescribe(ServiceReference<?> reference, String pid) {
        Predicate<Class<?>> is = type -> has(reference, Constants.OBJECTCLASS, type.getName());
        return (is.test(MetaTypeProvider.class)
                        && (has(reference, MetaTypeProvider.METATYPE_PID, pid)
                                || has(reference, MetaTypeProvider.METATYPE_FACTORY_PID, pid)))
                || ((is.test(ManagedService.class) || is.test(ManagedServiceFactory.class))
                        && has(reference, Constants.SERVICE_PID, pid));
    }

    private static boolean has(ServiceReference<?> reference, String key, String value) {
        Object property = reference.getProperty(key);
        return property instanceof Object[] array
                ? Arrays.asList(array).contains(value)
                : property instanceof Collection<?> several ? several.contains(value) : value.equals(property);
    }

    private static Optional<ObjectClassDefinition> ask(
            BundleContext context, ServiceReference<?> reference, String pid) {
        try {
            return context.getService(reference) instanceof MetaTypeProvider provider
                    ? Optional.ofNullable(provider.getObjectClassDefinition(pid, null))
                    : Optional.empty();
        } catch (IllegalArgumentException describesOtherPids) {
            return Optional.empty();
        } finally {
            context.ungetService(reference);
        }
    }

    /** Tells whether a value has the declared type and is among the options. Many providers' own validation looks at neither. */
    static boolean fits(AttributeDefinition attribute, String value) {
        String[] options = attribute.getOptionValues();
        boolean free = options == null || options.length == 0;
        return (attribute.getCardinality() == 0 ? Stream.of(value) : Stream.of(value.split(",", -1)))
                .map(String::strip)
                .allMatch(item -> item.isEmpty()
                        || (free
                                ? hasType(attribute.getType(), item)
                                : Arrays.asList(options).contains(item)));
    }

    private static boolean hasType(int type, String text) {
        try {
            return switch (type) {
                case AttributeDefinition.BOOLEAN -> text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
                case AttributeDefinition.CHARACTER -> text.length() == 1;
                case AttributeDefinition.BYTE -> isWhole(text, Byte.SIZE);
                case AttributeDefinition.SHORT -> isWhole(text, Short.SIZE);
                case AttributeDefinition.INTEGER -> isWhole(text, Integer.SIZE);
                case AttributeDefinition.LONG -> isWhole(text, Long.SIZE);
                case AttributeDefinition.FLOAT, AttributeDefinition.DOUBLE -> !Double.isNaN(Double.parseDouble(text));
                default -> true;
            };
        } catch (NumberFormatException e) {
            return false;
        }
    }

    private static boolean isWhole(String text, int bits) {
        return BigInteger.valueOf(Long.parseLong(text)).bitLength() < bits;
    }
}
