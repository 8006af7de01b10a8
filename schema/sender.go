package schema

import (
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// SenderProfile is how a tenant has set its notices. One that has set nothing has no row.
type SenderProfile struct{ ent.Schema }

func (SenderProfile) Mixin() []ent.Mixin {
	return []ent.Mixin{record("sender", access.Rule{Read: ownBilling}), owned{}}
}

func (SenderProfile) Fields() []ent.Field {
	return []ent.Field{field.JSON("settings", &stored.NoticeSettings{})}
}

func (SenderProfile) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id").Unique()}
}

func (SenderProfile) Annotations() []schema.Annotation {
	return unlisted()
}

// NoticeTemplate is a tenant's own wording of one kind of notice.
type NoticeTemplate struct{ ent.Schema }

func (NoticeTemplate) Mixin() []ent.Mixin {
	return []ent.Mixin{record("wording", access.Rule{Read: ownBilling, Write: access.By(access.Owner()).With(permission.BillingManage), Delete: true}), owned{}}
}

func (NoticeTemplate) Fields() []ent.Field {
	return []ent.Field{
		shared[stored.NoticeKind]("kind", "The notices that it is for."),
		optionalLine("subject", 200, "For mail and the inbox. Null for the usual one."),
		field.String("body").Optional().Nillable().Comment("For mail and the inbox. Null for the usual one."),
		optionalLine("sms_template", 100, "MSG91's id of the SMS template. Without it this kind sends no SMS."),
		optionalLine("whatsapp_template", 512, "The name of the WhatsApp template. Without it this kind sends no such message."),
		names("variables", "The placeholders that those two take: by name for SMS, and in order for WhatsApp."),
		field.Bool("link_button").Comment("Whether the WhatsApp template has a button whose URL ends in a variable, after `/pay/`."),
	}
}

func (NoticeTemplate) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "kind").Unique()}
}

func (NoticeTemplate) Annotations() []schema.Annotation {
	return node("A tenant's own wording of one kind of notice.", "noticeTemplates", "Those of your tenant.")
}

// TextingAccount is a tenant's account with MSG91.
type TextingAccount struct{ ent.Schema }

func (TextingAccount) Mixin() []ent.Mixin {
	return []ent.Mixin{record("texting", access.Rule{Read: ownBilling, Write: access.By(access.Owner()).With(permission.BillingManage), Delete: true}), owned{}}
}

func (TextingAccount) Fields() []ent.Field {
	return []ent.Field{
		field.Bytes("sealed_key").Sensitive().Annotations(hidden),
		optionalLine("whatsapp_number", 20, "The number that is integrated for WhatsApp. Null for SMS alone."),
		optionalLine("whatsapp_namespace", 100, "The namespace of its templates."),
		line("whatsapp_language", 10, "The language of its templates."),
		field.Bool("shared").Comment("For the platform's: whether tenants that have none of their own send through it."),
	}
}

func (TextingAccount) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id").Unique()}
}

func (TextingAccount) Annotations() []schema.Annotation {
	return node("A tenant's account with MSG91, for SMS and WhatsApp. Its key is encrypted, and never shown.", "textingAccounts", "Your tenant's, of which it has one at most.")
}
