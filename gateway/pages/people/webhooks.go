package people

import (
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"kordon/border/record"
	"kordon/gateway/pages/frame"
	"kordon/gateway/web"
	"kordon/gateway/webhook"
	"kordon/templates"
)

// webhookPages cannot add a target: whoever takes over an admin's browser must not be able to aim the node.
func webhookPages(s *site) {
	admins := record.Who{record.Admin}
	s.Get("/admin/webhooks", admins, func(c *gin.Context) error { return s.showWebhooks(c, s.sheet(c, nil)) })
	s.Post("/admin/webhooks", admins, s.changeWebhook)
}

// managedWebhooks are the targets of the people whom the visitor manages.
func (s *site) managedWebhooks(c *gin.Context) ([]webhook.Status, error) {
	all, err := webhook.In(s.Desk.Store()).Status(c.Request.Context())
	posts := s.managedPosts(c)
	return slices.DeleteFunc(all, func(t webhook.Status) bool { return !slices.Contains(posts, t.Holder.At) }), err
}

func (s *site) showWebhooks(c *gin.Context, sheet *accountSheet) error {
	targets, err := s.managedWebhooks(c)
	if err != nil {
		return err
	}
	page := templates.Webhooks{Reply: sheet.reply}
	for _, t := range targets {
		shown := templates.Webhook{
			ID: t.ID, Address: t.Address(), Holder: holderOf(t.Holder), Types: t.Types, Waiting: t.Waiting, AtLeast: t.AtLeast,
			Delivered: t.Delivered, FailingSince: t.FailingSince, Failed: t.Failed, Error: t.Error,
		}
		if t.Oldest != nil {
			shown.Oldest, shown.Entry = t.Oldest.At, strconv.FormatInt(t.Oldest.Seq, 10)
		}
		if shown.Typed = shown.Entry; c.PostForm("id") == t.ID {
			shown.Typed = c.PostForm("entry")
		}
		page.Targets = append(page.Targets, shown)
	}
	return s.showSheet(sheet, "admin-webhooks", sheet.p.T("webhook.title"), page)
}

func (s *site) changeWebhook(c *gin.Context) error {
	targets, err := s.managedWebhooks(c)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(targets, func(t webhook.Status) bool { return t.ID == c.PostForm("id") })
	if i < 0 {
		return web.ErrNotFound
	}
	admin, _ := web.User(c)
	ctx, t, all := c.Request.Context(), targets[i], webhook.In(s.Desk.Store()).By(s.Accounts.By(admin.Name))
	switch c.PostForm("do") {
	case "test":
		if err = all.Test(ctx, t); err == nil {
			return frame.Redirect(c, "/admin/webhooks?done=webhook_tested")
		}
	case "resume":
		entry, _ := strconv.ParseInt(strings.TrimSpace(c.PostForm("entry")), 10, 64) // Zero is out of range too.
		if err = all.Resume(ctx, t.Target, entry); err == nil {
			return frame.Redirect(c, "/admin/webhooks?done=webhook_resumed")
		}
	default:
		err = errNoSuchButton
	}
	return s.showWebhooks(c, s.sheet(c, err))
}
