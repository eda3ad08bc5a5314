package com.example.pricing;

import com.example.pricing.api.PriceRule;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import javax.sql.DataSource;
import org.osgi.service.component.annotations.Component;

@Component
@Name("quote")
@Help("Prices an order and stores the quote.")
public final class QuoteCommand implements Command<QuoteCommand.Options> {
    public record Options(
            @Positional String sku,
            @Positional @Default("1") @Range(min = 1) int quantity,

            @Help("The price rules, in the order in which they apply.")
            List<PriceRule> rules,

            @Default("15m") @Range(min = 0) Duration validFor,
            @Default("hikari") DataSource database) {}

    public record Quote(UUID id, String sku, int quantity, BigDecimal total, OffsetDateTime expires) {}

    @Override
    public void run(Options options, Call call) throws SQLException {
        try (Connection connection = options.database().getConnection()) {
            BigDecimal price =
                    listPrice(connection, options.sku()).orElseThrow(() -> new NoPriceException(options.sku()));
            Quote quote = quote(price, options);
            store(connection, quote);
            call.out().println(quote.quantity() + " x " + quote.sku() + " = " + quote.total());
            call.result(quote);
        }
    }

    private static Quote quote(BigDecimal price, Options options) {
        BigDecimal total = price.multiply(BigDecimal.valueOf(options.quantity()));
        for (PriceRule rule : options.rules()) {
            total = rule.apply(total, options.quantity());
        }
        return new Quote(
                UUID.randomUUID(),
                options.sku(),
                options.quantity(),
                total.setScale(2, RoundingMode.HALF_UP),
                OffsetDateTime.now(ZoneOffset.UTC).plus(options.validFor()).truncatedTo(ChronoUnit.SECONDS));
    }

    private static Optional<BigDecimal> listPrice(Connection connection, String sku) throws SQLException {
        try (PreparedStatement select = connection.prepareStatement("select price from prices where sku = ?")) {
            select.setString(1, sku);
            try (ResultSet row = select.executeQuery()) {
                return row.next() ? Optional.of(row.getBigDecimal(1)) : Optional.empty();
            }
        }
    }

    private static void store(Connection connection, Quote quote) throws SQLException {
        try (PreparedStatement insert = connection.prepareStatement("insert into quotes values (?, ?, ?, ?, ?)")) {
            insert.setObject(1, quote.id());
            insert.setString(2, quote.sku());
            insert.setInt(3, quote.quantity());
            insert.setBigDecimal(4, quote.total());
            insert.setObject(5, quote.expires());
            insert.executeUpdate();
        }
    }
}
