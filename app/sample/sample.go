// Package sample loads made-up tenants through the domain functions, for `serve --demo`.
// Every name in it is invented.
package sample

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent/secret"
	"github.com/teleops/teleops/internal/installation"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/resolvers"
	"github.com/teleops/teleops/store"
)

// passwordSecret remembers the random password, and so also marks a database as the sample's.
const passwordSecret = "sample password"

type signIn struct{ mailbox, who string }

var signIns = []signIn{
	{"operator", "the platform's operator"},
	{"corporate", "a corporate with three circles"},
	{"circle", "one of those circles"},
	{"vendor", "its vendor, at ₹50,000 a task"},
	{"subvendor", "the vendor's subcontractor, at 25%"},
	{"crew", "the subvendor's subcontractor, at 15%"},
	{"technician", "of the crew, with a task in progress"},
	{"outsider", "a circle of an unrelated corporate"},
	{"isp", "an ISP with two points of sale"},
	{"counter", "the manager of one of those"},
	{"subscriber", "one of that one's subscribers"},
	{"manager", "of the circle, for the Bhopal region only"},
	{"gujarat", "the corporate's second circle, which it manages"},
	{"mumbai", "its third"},
	{"backup", "a second vendor of the circle"},
	{"rival", "the outsider's corporate"},
	{"rigger", "the outsider's vendor"},
	{"applicant", "a vendor whose registration waits for the operator"},
}

// Email returns the address of a sample sign-in, such as "circle".
func Email(mailbox string) string { return mailbox + "@demo.example" }

// Size says how much is loaded.
type Size bool

// The sizes. Small has a row of everything, and WithHistory enough for every screen and chart.
const (
	Small       Size = false
	WithHistory Size = true
)

// People lists the sign-ins for a page.
func People() (all []*installation.SamplePerson) {
	for _, s := range signIns {
		all = append(all, &installation.SamplePerson{Email: Email(s.mailbox), Description: s.who})
	}
	return all
}

// Ensure loads the sample unless it is there already, and returns its sign-ins' password:
// the given one, or else a random one that stays the same from start to start.
func Ensure(ctx context.Context, services *resolvers.Resolver, password string, size Size) (string, error) {
	db := services.DB
	err := db.InTx(ctx, func(ctx context.Context) error {
		asSystem := system.Context(ctx)
		if err := db.AdvisoryLock(ctx, lock.Sample.Whole()); err != nil {
			return err
		}
		loaded, err := isLoaded(ctx, db)
		if err != nil {
			return err
		}
		remembered, err := db.SharedSecret(ctx, passwordSecret, strings.ToLower(rand.Text()[:16]))
		if err == nil && !loaded {
			err = loadIntoEmpty(ctx, services, remembered, size)
		}
		if err != nil {
			return err
		}
		password = cmp.Or(password, remembered)
		emails := make([]string, len(signIns))
		for i, s := range signIns {
			emails[i] = Email(s.mailbox)
		}
		return services.Tenancy.SetPassword(asSystem, password, emails...)
	})
	return password, err
}

func isLoaded(ctx context.Context, db *store.DB) (bool, error) {
	return db.Secret.Query().Where(secret.Name(passwordSecret)).Exist(system.Context(ctx))
}

// Warning returns a line for someone who may take the sample's database for a real one, or ""
// if this is not that database.
func Warning(ctx context.Context, db *store.DB) (string, error) {
	if loaded, err := isLoaded(ctx, db); err != nil || !loaded {
		return "", err
	}
	return "WARNING: this database holds the sample, whose sign-ins work and include an operator. " +
		"For real use, choose another --data-dir or --database-url.\n", nil
}

func loadIntoEmpty(ctx context.Context, services *resolvers.Resolver, password string, size Size) error {
	inUse, err := services.DB.Tenant.Query().Exist(system.Context(ctx))
	if err != nil {
		return err
	}
	if inUse {
		return errors.New("this database holds real tenants, and sample data never goes into one: choose another --data-dir or --database-url")
	}
	return load(ctx, services, password, size)
}

// Describe lists the sign-ins for a terminal.
func Describe(password string) string {
	var text strings.Builder
	fmt.Fprintf(&text, "\nSample sign-ins, all with the password %s\n", password)
	for _, s := range signIns {
		fmt.Fprintf(&text, "  %-24s %s\n", Email(s.mailbox), s.who)
	}
	return text.String()
}
