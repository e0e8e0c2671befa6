(** A play comes to a counted step or to its end, since earlier copies have lower levels. *)
From Surely Require Import Prelude Semantics.Strategies Rules.LowerBound.Program.

Record playable (P : program) : Prop := {
  rounds_proper : forall k : copy P, proper (round k);
  early_copies_lower : forall k j : copy P,
    In j (early_copies (round k)) -> (level j < level k)%nat }.

Lemma sustained_playable P a top width : sustained P a top width -> playable P.
Proof. intros H. split; intros k; apply (H k). Qed.

Lemma sustained_at_top P a top width (k : copy P) :
  sustained P a top width -> level k = top -> meets a width k.
Proof. intros H <-. specialize (H k). now rewrite Nat.eqb_refl in H. Qed.

Lemma stack_induction P (G : list (tree (copy P)) -> Prop) : playable P -> G [] ->
  (forall stack, G stack -> G (Leaf :: stack)) ->
  (forall c bs stack, (c = false -> forall p t, In (p, t) bs -> G (t :: stack)) ->
     G (Step c bs :: stack)) ->
  (forall k next stack, G (round k :: next :: stack) -> G (Copy k next :: stack)) ->
  forall stack, G stack.
Proof.
  intros [_ Hearly] Hempty Hleaf Hstep Hcopy.
  set (passes t := forall stack, G stack -> G (t :: stack)).
  assert (Htree : forall t, (forall j, In j (early_copies t) -> passes (round j)) -> passes t).
  { induction t as [| c bs IH | k next IH] using tree_induction; intros H stack Hstack; [auto | |].
    - apply Hstep. intros -> p t Ht. apply (IH p t Ht); [| assumption].
      intros j Hj. apply H, in_flat_map. now exists (p, t).
    - simpl in H. apply Hcopy, H, IH; auto. }
  assert (Hround : forall k, passes (round k)).
  { induction k as [k IH] using (well_founded_ind (well_founded_ltof _ level)).
    apply Htree. intros j Hj. now apply IH, Hearly. }
  induction stack; [assumption | now apply Htree].
Qed.

(** The branches of a move take their values from the subtrees that they follow. *)
Lemma spread_subtrees {T} (follows : T -> term -> Prop) (worth : term -> Q -> Prop) value bs d :
  Forall2 (fun b o => fst b = fst o /\ follows (snd b) (snd o)) bs d ->
  (forall p t u, In (p, t) bs -> follows t u -> worth u (value t)) ->
  spread worth d (sum (fun b => fst b * value (snd b)) bs).
Proof.
  induction 1 as [| [p t] [q u] bs d [E Hu] _ IH]; simpl in *; intros H; [apply Qle_refl |].
  subst q. eexists _, _. split; [eauto |]. split; [eauto | apply Qle_refl].
Qed.
