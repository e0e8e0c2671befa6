(** Terms over the signature: their parts, and that rewriting does not leave them. *)
From Surely Require Import Prelude.

Section Terms.
Variable R : system.

Lemma wf_variable x : wf_term R (Var x).
Proof using. now intros f ts [[=] | []]. Qed.

Lemma wf_fun f ts : wf_term R (Fun f ts) <->
  nth_error (arities R) f = Some (length ts) /\ forall t, In t ts -> wf_term R t.
Proof using.
  split.
  - intros H. split; [apply H, subterms_self |]. intros t Ht g us Hg. eauto using subterms_argument.
  - intros [Hf H] g us [[= -> ->] | (t & Ht & Hg)]%in_subterms_fun; [assumption | now apply (H t)].
Qed.

Lemma wf_part t u : wf_term R t -> In u (subterms t) -> wf_term R u.
Proof using. intros H Hu f ts Hf. eauto using subterms_trans. Qed.

Lemma wf_argument f ts t : wf_term R (Fun f ts) -> In t ts -> wf_term R t.
Proof using. intros [_ H]%wf_fun. auto. Qed.

Lemma wf_root f ts : wf_term R (Fun f ts) -> (f < length (arities R))%nat.
Proof using. intros [H _]%wf_fun. apply nth_error_Some. congruence. Qed.

Lemma wf_instance s t :
  wf_term R t -> (forall x, In x (variables t) -> wf_term R (s x)) -> wf_term R (subst s t).
Proof using.
  intros Ht Hs f ts [(g & us & Hg & [= -> ->]) | (x & Hx & H)]%in_subterms_subst.
  - rewrite map_length. auto.
  - now apply (Hs x).
Qed.

Hypothesis Hwf : wf_system R.

Lemma move_keeps_wf t i d p u : move R t i d -> wf_term R t -> In (p, u) d -> wf_term R u.
Proof using Hwf.
  intros Hm. revert u. induction Hm as [i r s t Hr%nth_error_In -> _ | f ls t rs i d _ IH];
    intros u Ht (v & Hv & ->)%in_map_dist.
  - apply wf_instance; [now apply (Hwf r Hr) with (p := p) |].
    intros x Hx%(branch_variables R Hwf r p v Hr Hv)%in_variables.
    exact (wf_part _ _ Ht (subterms_subst s _ _ Hx)).
  - apply wf_fun in Ht as [Hf Hts]. apply wf_fun. rewrite app_length in *. split; [assumption |].
    intros a [-> | Ha]%in_elt_inv; [auto using in_elt |]. apply Hts. rewrite in_app_iff in *. simpl. tauto.
Qed.
End Terms.

Lemma no_call_fun st f ts : has_call st (Fun f ts) = false <->
  mem f (callable st) = false /\ forall t, In t ts -> has_call st t = false.
Proof.
  unfold has_call. cbn [subterms existsb is_call]. rewrite orb_false_iff. apply and_iff_compat_l.
  induction ts as [|t ts IH]; simpl; [easy |]. rewrite existsb_app, orb_false_iff, IH.
  split; [intros [Ht H] u [<- | Hu] |]; auto.
Qed.

Lemma redex_is_call st t : wf_state st -> redex st t -> is_call st t = true.
Proof. intros Hst (r & s & Hr%(lhs_is_call st Hst) & ->). now destruct (lhs r). Qed.

Lemma no_call_normal st t : wf_state st -> has_call st t = false -> is_normal st t = true.
Proof.
  intros Hst H%not_true_iff_false. apply is_normal_iff. intros u Hu Hredex.
  apply H, existsb_exists. eauto using redex_is_call.
Qed.

Definition constructor_over (st : state) (t : term) : Prop := wf_term st t /\ has_call st t = false.

Lemma constructor_over_argument st f ts t :
  constructor_over st (Fun f ts) -> In t ts -> constructor_over st t.
Proof. intros [Hwf [_ H]%no_call_fun] Ht. split; eauto using wf_argument. Qed.

Lemma basic_start st t : starts_anywhere st = false -> start st t -> exists f ts, t = Fun f ts /\
  In f (callable st) /\ is_entry st f = true /\ forall u, In u ts -> constructor_over st u.
Proof.
  unfold start, is_start, is_basic. intros -> [Hwf H]. destruct t as [| f ts]; [easy |].
  apply andb_true_iff in H as [[Hf%mem_in H%negb_true_iff]%andb_true_iff Hentry].
  exists f, ts. split; [| split; [| split]]; auto. intros u Hu. split; [eauto using wf_argument |].
  rewrite <- not_true_iff_false in *. contradict H. apply existsb_exists. eauto.
Qed.
