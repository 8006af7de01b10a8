package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

// Device is one sign-in, kept alive by its refresh token.
type Device struct{ ent.Schema }

func (Device) Mixin() []ent.Mixin {
	own := access.By(access.Person("user_id"))
	return []ent.Mixin{record("device", access.Rule{Read: own, Write: own, Delete: true, Unaudited: true})}
}

func (Device) Fields() []ent.Field {
	return []ent.Field{
		ref("user_id"),
		ref("default_tenant_id"),
		// A refresh token is a keyed hash of these two, so that an old one is known for what it is.
		field.String("salt").Sensitive().Immutable(),
		field.Int("generation").Annotations(hidden),
		// Of the idempotency key that the last refresh came with.
		field.Bytes("refresh_key_hash").Optional().Sensitive(),
		field.Bool("registered_only").Default(false).Immutable().Comment("Whether it can run only registered operations, as the field app's sign-ins can."),
		field.Time("refreshed_at").Comment("When it last got tokens."),
		field.Time("expires_at").Comment("When it is signed out, unless it refreshes its tokens."),
		field.String("address").Comment("The network address that it last got tokens from."),
		field.String("user_agent").Comment("The program, as it names itself."),
	}
}

func (Device) Edges() []ent.Edge { return []ent.Edge{to("user", User.Type, "", hidden, cascade)} }

func (Device) Indexes() []ent.Index { return []ent.Index{index.Fields("user_id", "id")} }

func (Device) Annotations() []schema.Annotation {
	return node("A device on which a person is signed in.", "devices", "The devices on which you are signed in.")
}

// APIKey is a bot's credential.
type APIKey struct{ ent.Schema }

func (APIKey) Mixin() []ent.Mixin {
	managers := access.By(access.Owner()).With(permission.KeysManage)
	return []ent.Mixin{record("apikey", access.Rule{Read: managers, Write: managers}), owned{}}
}

func (APIKey) Fields() []ent.Field {
	return []ent.Field{
		line("name", 100, "What it is for.", filter),
		field.String("created_by").Immutable().Annotations(filter).Comment("The mail address of who made it. The key goes on working when they leave."),
		field.Bytes("secret_hash").Sensitive().Immutable().Unique(),
		field.String("hint").Immutable().Annotations(silent).Comment("The last four characters of its secret."),
		names("permissions", "What it may do."),
		value("spending_limit", &money.Money{}, "Money", "That of the person who made it."),
		field.Bool("read_only").Default(false).Immutable().Comment("Whether it is refused every mutation."),
		field.Bool("registered_only").Default(false).Immutable().Comment("Whether it can run only registered operations."),
		field.Int("requests_per_minute").Immutable().Comment("Its rate limit."),
		moment("expires_at", "When it stops working. Null if it does not."),
		moment("revoked_at", "When it was revoked."),
	}
}

func (APIKey) Indexes() []ent.Index { return []ent.Index{index.Fields("tenant_id", "id")} }

func (APIKey) Annotations() []schema.Annotation {
	return node("A credential with which a program acts for a tenant.", "apiKeys", "Your tenant's API keys. Needs `keys.manage`.")
}

// MailToken is a secret that was mailed, and works once.
type MailToken struct{ ent.Schema }

func (MailToken) Mixin() []ent.Mixin { return []ent.Mixin{record("mailtoken", bookkeeping)} }

func (MailToken) Fields() []ent.Field {
	return []ent.Field{
		field.Enum("purpose").Values("REGISTRATION", "MEMBERSHIP", "HIRING", "PASSWORD", "CUSTOMER", "EMAIL").Immutable(),
		field.Bytes("hash").Sensitive().Immutable().Unique(),
		ref("subject_id"),
		// The address that it was mailed to. Older tokens have none.
		field.String("email").Optional().Immutable(),
		field.Time("expires_at").Immutable(),
	}
}

func (MailToken) Indexes() []ent.Index { return []ent.Index{index.Fields("subject_id")} }

func (MailToken) Annotations() []schema.Annotation { return unlisted() }

// Registration holds a registrant's name and password until they show that the address is
// theirs. Until then there is no account that anyone could be invited into.
type Registration struct{ ent.Schema }

func (Registration) Mixin() []ent.Mixin {
	return []ent.Mixin{record("registration", bookkeeping), owned{}}
}

func (Registration) Fields() []ent.Field {
	return []ent.Field{
		field.String("email").Immutable(),
		field.String("name").Immutable(),
		field.String("password_hash").Sensitive().Immutable(),
		// Of the idempotency key and what was registered with it, so that a retry is known for what it is.
		field.Bytes("retry_hash").Optional().Sensitive().Immutable(),
	}
}

func (Registration) Indexes() []ent.Index { return []ent.Index{index.Fields("email")} }

func (Registration) Annotations() []schema.Annotation { return unlisted() }

// Throttle counts tries within a window, for all servers.
type Throttle struct{ ent.Schema }

func (Throttle) Mixin() []ent.Mixin { return []ent.Mixin{record("throttle", bookkeeping)} }

func (Throttle) Fields() []ent.Field {
	return []ent.Field{field.Bytes("key_hash").Unique().Immutable(), field.Int("tries"), field.Time("resets_at")}
}

func (Throttle) Annotations() []schema.Annotation { return unlisted() }

// Secret is a random value that all servers of an installation share.
type Secret struct{ ent.Schema }

func (Secret) Mixin() []ent.Mixin { return []ent.Mixin{record("secret", bookkeeping)} }

func (Secret) Fields() []ent.Field {
	return []ent.Field{
		field.String("name").Unique().Immutable(),
		field.String("content").Sensitive().Immutable(),
	}
}

func (Secret) Annotations() []schema.Annotation { return unlisted() }

// bookkeeping is for rows that only the system touches.
var bookkeeping = access.Rule{Unaudited: true}
