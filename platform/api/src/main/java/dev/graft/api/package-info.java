/**
 * The plugin API. A plugin registers {@link dev.graft.api.Command}, {@link dev.graft.api.Strategy} and
 * {@link dev.graft.api.ConfigConsumer} services, and a record declares the parameters of each.
 *
 * <p>A record's components may be primitives and their boxes, {@code String}, enums, {@code Duration}, {@code Path},
 * {@code URI}, {@code BigDecimal}, {@code BigInteger}, {@code LocalDate}, {@code LocalTime}, {@code LocalDateTime},
 * {@code OffsetDateTime}, {@code Instant}, {@code ZoneId}, {@code UUID}, {@code Pattern}, {@code Optional},
 * {@code List}, {@code Set}, {@code Map} with {@code String} keys, and other records. Any other interface is a
 * strategy, chosen by name. Graft passes no null and only unmodifiable collections. A throw from the record's
 * constructor is a validation message.
 *
 * <p>The key of {@code mutationRate} is {@code mutation-rate}. A command's options cannot be named {@code help},
 * {@code json}, {@code url}, {@code profile}, {@code settings}, {@code sweep}, {@code save} or {@code graft-*}.
 */
@Export
@Version("1.1.0")
@NullMarked
package dev.graft.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
