(** [eager-data]: what conditions (7) to (9) say. *)
From Surely Require Import Prelude Rules.CoinRemoval Rewriting.Slots Rewriting.Overlaps.
From Surely Require Import Rules.EagerData.Check Rules.EagerData.Program.

Section Sparing.
Variables (st : state) (control : nat -> bool).

(** The control calls of a branch, in which none is nested. *)
Fixpoint control_calls (e : term) : list term :=
  match e with
  | Var _ => []
  | Fun f es =>
      if is_callable st f then if control f then [e] else [] else flat_map control_calls es
  end.

Lemma in_control_calls v b : In v (control_calls b) ->
  In v (subterms b) /\ exists f es, v = Fun f es /\ is_callable st f = true /\ control f = true.
Proof using.
  induction b as [x | f es IH] using term_induction; [easy |]. cbn [control_calls].
  destruct (is_callable st f) eqn:Hf.
  - destruct (control f) eqn:Hcontrol; [intros [<- | []] | easy]. eauto 6 using subterms_self.
  - intros (e & He & [Hv Hcall]%(IH e He))%in_flat_map. eauto using subterms_argument.
Qed.

(** [e] is an argument of the call [v], at a position that is not consumed. *)
Definition kept_by (v e : term) : Prop :=
  exists f es j, v = Fun f es /\ nth_error es j = Some e /\ is_kept st f j = true.

Definition all_kept (test : term -> bool) : Prop := forall r p b v e,
  In r (rules st) -> In (p, b) (branches r) -> In v (control_calls b) -> kept_by v e ->
  test e = true.

Record sparing : Prop := {
  one_rule : forall r r' s s', In r (rules st) -> In r' (rules st) ->
    subst s (lhs r) = subst s' (lhs r') -> r = r';
  left_linear : forall r, In r (rules st) -> NoDup (variables (lhs r));
  linear_results : forall r b, In r (rules st) -> is_control control (lhs r) = false ->
    In b (results r) -> NoDup (variables b);
  slow_piles : all_kept (is_thin st) \/
    (forall r, In r (rules st) -> is_basic st (lhs r) = true) /\ all_kept (is_selection st) }.
End Sparing.

Lemma all_kept_sound st listed test :
  forallb test (kept_arguments st listed) = true -> all_kept st (effective st listed) test.
Proof.
  rewrite forallb_forall. intros Hall r p b v e Hr Hb Hv (g & us & j & E & He & Hkept).
  apply in_control_calls in Hv as (Hv & f & es & -> & Hf & Hlisted%effective_listed).
  injection E as <- <-. apply Hall, in_flat_map. exists r. split; [assumption |].
  apply in_flat_map. exists (p, b). split; [assumption |].
  apply in_flat_map. exists (Fun f es). split; [assumption |].
  cbn [kept_in]. rewrite Hlisted, Hf. apply (in_map snd _ (j, e)), filter_In.
  split; [now apply in_enumerate | now rewrite Hkept, orb_true_r].
Qed.

Lemma check_copies_sound st listed u :
  check_copies st listed = Ok u -> wf_state st -> sparing st (effective st listed).
Proof.
  unfold check_copies. intros H Hst. passed H as v Hall. required H as Hpiles.
  assert (Hrules : forall r, In r (rules st) ->
    exists i w, nth_error (rules st) i = Some r /\ copies_no_data st listed i r = Ok w).
  { intros r [i Hi]%In_nth_error.
    destruct (check_all_ok _ _ _ Hall (i, r)); [now apply in_enumerate | eauto]. }
  unfold copies_no_data in Hrules. split.
  - intros r r' s s' (i & w & Hi & Hw)%Hrules [j Hj]%In_nth_error E. required Hw as Honly.
    destruct (has_no_rival_sound _ _ _ _ _ _ _ Honly Hj E). congruence.
  - intros r (i & w & _ & Hw)%Hrules. required Hw as _. now required Hw as Hlinear%distinct_nodup.
  - intros r b Hr Hroot Hb. rewrite effective_call in Hroot by now apply lhs_is_call.
    destruct (Hrules r Hr) as (i & w & _ & Hw). rewrite Hroot in Hw. do 2 required Hw as _.
    required Hw as Hlinear. apply distinct_nodup, (proj1 (forallb_forall _ _) Hlinear b Hb).
  - apply orb_true_iff in Hpiles as [Hthin | [Hbasic Hselections]%andb_true_iff].
    + left. now apply all_kept_sound.
    + right. split; [now apply forallb_forall | now apply all_kept_sound].
Qed.
