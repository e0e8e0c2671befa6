(** Counters and copies, and how a copy comes to be an instance of the root of its round. *)
From Coq Require Import Classical.
From Surely Require Import Prelude Rewriting.Unify Semantics.Contexts Rules.Disproof.Check.

(** An instance of [pattern] that has a term of [S] for the variable 0. *)
Definition instance (pattern : term) (S : term -> Prop) (t : term) : Prop :=
  exists s, t = subst s pattern /\ S (s O).

Definition filled (s inner : nat -> term) : nat -> term := update (both s inner) O (inner O).

Lemma fill_instance t part s inner :
  s O = subst inner part -> subst (filled s inner) (fill t part) = subst s t.
Proof.
  intros E. unfold fill, filled. rewrite subst_subst. apply subst_agree. intros x _.
  destruct (Nat.eqb_spec x 0) as [-> | Hx]; cbn [subst].
  - rewrite E, subst_subst. apply subst_agree. intros y _. cbn [subst].
    destruct (Nat.eqb_spec y 0) as [-> | Hy]; [reflexivity |].
    now rewrite update_other, both_right.
  - rewrite update_other by (unfold on_left; lia). apply both_left.
Qed.

Section Copies.
Variables (st : state) (c : counter).
Hypothesis Hst : wf_state st.

Fixpoint layers (n : nat) : term -> Prop :=
  match n with O => instance (base c) (fun _ => True) | S n' => instance (layer c) (layers n') end.
Definition has_count (counting : bool) (n : nat) (t : term) : Prop := counting = true -> layers n t.
Definition is_copy (s : template) (n : nat) : term -> Prop :=
  instance (shape s) (has_count (counts s) n).

Definition normal_values (s : nat -> term) : Prop := forall x, is_normal st (s x) = true.
Definition ready (s : nat -> term) : Prop := is_innermost st = true -> normal_values s.

Record wf_counter : Prop := {
  layer_linear : NoDup (variables (layer c));
  base_linear : NoDup (variables (base c));
  layer_has_inside : In O (variables (layer c));
  counter_inert : is_innermost st = true ->
    stays_normal st c false (base c) = true /\ stays_normal st c true (layer c) = true }.

Record wf_template (s : template) : Prop := {
  shape_linear : NoDup (variables (shape s));
  slope_nonneg : 0 <= slope s;
  counts_counter : counts s = true -> wf_counter /\ In O (variables (shape s));
  floor_least : floor s = O \/ weight s (floor s) - slope s <= 0 }.

Lemma above_floor s n : wf_template s -> 0 < weight s n -> (floor s <= n)%nat.
Proof using.
  intros [_ Hslope _ [-> | Hfloor]] Hn; [lia |]. apply Nat.nlt_ge. intros Hlt%Q_of_nat_le.
  rewrite Q_of_nat_S in Hlt. unfold weight in *. nra.
Qed.

(** * Normal forms *)

Lemma may_be_redex_complete s t : redex st (subst s t) -> may_be_redex st t = true.
Proof using.
  intros (r & s' & Hr & E). apply existsb_exists. eauto using unifiable_complete.
Qed.

Lemma stays_normal_sound counting n s t : stays_normal st c counting t = true ->
  normal_values s -> has_count counting n (s O) -> is_normal st (subst s t) = true.
Proof using Hst.
  intros H Hs Hcount. apply is_normal_iff.
  intros u [(f & ts & Hcall & ->) | (x & _ & Hu)]%in_subterms_subst.
  2: now apply (proj1 (is_normal_iff st _) (Hs x)).
  intros Hredex. assert (Hin : In (Fun f ts) (calls_in st t)).
  { apply filter_In. split; [assumption |].
    destruct Hredex as (r & s' & Hr%(lhs_is_call st Hst) & E).
    destruct (lhs r); [discriminate | now injection E as ->]. }
  apply (proj1 (forallb_forall _ _) H), negb_true_iff, not_true_iff_false in Hin. apply Hin.
  destruct counting; [| eauto using may_be_redex_complete]. apply orb_true_iff.
  destruct n; destruct (Hcount eq_refl) as (inner & E & _); [left | right];
    apply (may_be_redex_complete (filled s inner)); now rewrite fill_instance.
Qed.

Lemma normal_values_on t s : (forall x, In x (variables t) -> is_normal st (s x) = true) ->
  exists s', normal_values s' /\ forall x, In x (variables t) -> s x = s' x.
Proof using Hst.
  intros H. exists (fun x => if mem x (variables t) then s x else Var x). split.
  - intros x. destruct (mem x _) eqn:E; [now apply H, mem_in | apply variable_normal, Hst].
  - now intros x ->%mem_in.
Qed.

(** An instance of a linear pattern stays one while its wildcards are rewritten. *)
Lemma instance_settles pattern (S : term -> Prop) s : NoDup (variables pattern) -> S (s O) ->
  (is_normal st (s O) = false -> steps_into st S (s O)) ->
  steps_into st (instance pattern S) (subst s pattern) \/
  exists s', normal_values s' /\ forall x, In x (variables pattern) -> s x = s' x.
Proof using Hst.
  intros Hlinear HS Hinside.
  destruct (classic (exists x, In x (variables pattern) /\ is_normal st (s x) = false))
    as [(x & Hx & Hreducible) | Hnone].
  2: { right. apply normal_values_on. intros x Hx. apply not_false_iff_true. eauto. }
  left. replace (subst s pattern) with (subst (update s x (s x)) pattern).
  2: { apply subst_agree. intros y _. unfold update. now destruct (Nat.eqb_spec y x) as [-> |]. }
  apply (steps_into_context st (fun u => S (update s x u O)) _ _ _
           (context_of_variable st s x pattern Hlinear Hx));
             [| intros u Hu; now exists (update s x u)].
  destruct x; [exact (Hinside Hreducible) |].
  apply progress in Hreducible as (i & d & Hm). now exists i, d.
Qed.

Lemma steps_into_anything (S : term -> Prop) t :
  (forall u, S u) -> is_normal st t = false -> steps_into st S t.
Proof using. intros HS (i & d & Hm)%progress. now exists i, d. Qed.

Lemma counter_settles n : wf_counter -> is_innermost st = true ->
  forall t, layers n t -> is_normal st t = false -> steps_into st (layers n) t.
Proof using Hst.
  intros [Hlayer Hbase Hinside Hinert] [Hinert_base Hinert_layer]%Hinert.
  induction n as [|n IH]; intros t (s & -> & Hs) Hreducible.
  - destruct (instance_settles (base c) (fun _ => True) s) as [| (s' & Hs' & E%subst_agree)];
      auto using steps_into_anything.
    now rewrite E, (stays_normal_sound false O) in Hreducible.
  - destruct (instance_settles (layer c) (layers n) s) as [| (s' & Hs' & E)]; auto.
    rewrite (E _ Hinside) in Hs. apply subst_agree in E.
    now rewrite E, (stays_normal_sound true n) in Hreducible.
Qed.

Lemma copy_settles s n t : wf_template s -> is_copy s n t ->
  steps_into st (is_copy s n) t \/
  exists values, t = subst values (shape s) /\ ready values /\ has_count (counts s) n (values O).
Proof using Hst.
  intros [Hlinear _ Hcounter _] (values & -> & Hcount). unfold ready.
  destruct (is_innermost st) eqn:Hinnermost; [| right; now exists values].
  destruct (instance_settles (shape s) (has_count (counts s) n) values) as [| (s' & Hs' & E)]; auto.
  - unfold has_count in *. destruct (counts s); [| now apply steps_into_anything].
    intros (i & d & Hm & Hd)%(counter_settles n); [exists i, d; eauto | tauto..].
  - right. exists s'. split; [now apply subst_agree |]. split; [auto |].
    intros Hcounts. rewrite <- E; [auto | now apply Hcounter].
Qed.

(** * The root of a round *)

Lemma unfold_layers t j : wf_counter -> forall m s, ready s -> layers (j + m) (s O) -> exists s',
  subst s t = subst s' (Nat.iter j (fun u => fill u (layer c)) t) /\ ready s' /\ layers m (s' O).
Proof using Hst.
  intros Hc. induction j as [|j IH]; intros m s Hs Hlayers; [now exists s |].
  rewrite Nat.add_succ_comm in Hlayers.
  destruct (IH _ _ Hs Hlayers) as (s' & -> & Hs' & inner & E & Hinner).
  assert (exists inner', ready inner' /\ forall x, In x (variables (layer c)) -> inner x = inner' x)
    as (inner' & Hready & Hagree).
  { unfold ready in *. destruct (is_innermost st); [| now exists inner].
    destruct (normal_values_on (layer c) inner) as (inner' & ? & ?); [| eauto].
    intros x Hx%in_variables. apply (normal_subterm st _ _ (Hs' eq_refl O)).
    rewrite E. exact (subterms_subst inner _ _ Hx). }
  exists (filled s' inner'). repeat split.
  - symmetry. apply fill_instance. rewrite E. now apply subst_agree.
  - intros Hinnermost x. unfold filled, update, both.
    destruct (x =? 0), (Nat.even x); (now apply Hready) || now apply Hs'.
  - now rewrite (Hagree O (layer_has_inside Hc)) in Hinner.
Qed.

Theorem copy_reaches_root s m t : wf_template s -> is_copy s (floor s + m) t ->
  steps_into st (is_copy s (floor s + m)) t \/ exists values,
    t = subst values (round_root c s) /\ ready values /\ has_count (counts s) m (values O).
Proof using Hst.
  intros Hs [| (values & -> & Hready & Hcount)]%copy_settles; [now left | right | assumption].
  unfold round_root, has_count in *. pose proof (counts_counter s Hs) as Hc.
  destruct (counts s); [| now exists values].
  destruct (unfold_layers (shape s) (floor s) (proj1 (Hc eq_refl)) m values) as (s' & ? & ? & ?);
    eauto.
Qed.

(** * Counting layers *)

Lemma peel_sound s m fuel : forall t k inner, peel c fuel t = (k, inner) ->
  layers m (subst s inner) -> layers (k + m) (subst s t).
Proof using.
  induction fuel as [|fuel IH]; intros t k inner; simpl; [now intros [= <- <-] |].
  destruct (matcher (layer c) t) as [s' |] eqn:E; [| now intros [= <- <-]].
  apply matcher_sound in E as ->. destruct (peel c fuel (s' O)) as [k' u] eqn:E.
  intros [= <- <-] H. rewrite subst_subst. eexists. split; [reflexivity |].
  exact (IH _ _ _ E H).
Qed.

Lemma count_layers_sound counting t k is_open s m : count_layers c counting t = Ok (k, is_open) ->
  has_count counting m (s O) -> layers (k + if is_open then m else O) (subst s t).
Proof using.
  unfold count_layers. destruct (peel c (size t) t) as [k' inner] eqn:Hpeel.
  destruct (_ && _) eqn:E; intros H Hcount.
  - injection H as <- <-. apply andb_true_iff in E as [-> ->%term_eqb_eq].
    apply (peel_sound _ _ _ _ _ _ Hpeel). now apply Hcount.
  - passed H as s' ->%need_ok%matcher_sound. injection H as <- <-.
    apply (peel_sound _ _ _ _ _ _ Hpeel). rewrite subst_subst. now eexists.
Qed.
End Copies.
